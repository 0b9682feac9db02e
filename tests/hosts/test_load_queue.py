"""Pages load in the order of their coming, and none can keep the others waiting for long."""

import asyncio

from curvlab.hosts.server import load_queue


def admitted_after(*events):
    """Four pages queue for two places. A name ends that page's turn, and a number is a pause."""

    async def play():
        queue, admitted = load_queue.LoadQueue(2), []

        async def arrive(page):
            await queue.begin(page)
            admitted.append(page)

        async with asyncio.TaskGroup() as group:
            pages = [group.create_task(arrive(page)) for page in "abcd"]
            for event in (0, *events, 0, 0):
                queue.end(event) if isinstance(event, str) else await asyncio.sleep(event)
            for page in pages:
                page.cancel()
        return "".join(admitted)

    return asyncio.run(play())


def test_a_page_waits_until_an_earlier_one_is_done():
    assert admitted_after() == "ab"
    assert admitted_after("b") == "abc"


def test_a_turn_ends_only_once():
    assert admitted_after("d", "stranger", "a", "a") == "abc"


def test_a_slow_page_loses_its_turn(monkeypatch):
    monkeypatch.setattr(load_queue, "LONGEST_TURN", 0.01)
    assert admitted_after(0.05) == "abcd"
