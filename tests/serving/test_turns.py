"""Pages load in the order of their coming, and none can keep the others waiting for long."""

import asyncio

import pytest

from curvlab import rush
from curvlab.serving import turns
from curvlab.widgets import background
from curvlab.widgets.background import Background


def admitted_after(*events):
    """Four pages queue for two places. A name ends that page's turn, and a number is a pause."""

    async def play():
        queue, admitted = turns.Turns(2), []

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
    monkeypatch.setattr(turns, "LONGEST_TURN", 0.01)
    assert admitted_after(0.05) == "abcd"


def test_work_that_is_done_ahead_waits_while_pages_queue(monkeypatch, tmp_path):
    monkeypatch.setenv(rush.SIGN, str(tmp_path / "rush"))
    monkeypatch.setattr(background, "LULL", 0)

    async def play():
        queue, done = turns.Turns(1), []

        async def work(name, ahead):
            Background(pytest.fail, ahead=ahead).start(map(done.append, [name]))
            for _ in range(10):
                await asyncio.sleep(0)

        await queue.begin("a")
        await work("ahead, with nobody waiting", True)
        second = asyncio.create_task(queue.begin("b"))
        await work("ahead", True)
        await work("asked for", False)
        queue.end("a")
        await second
        await work("asked for again", False)
        monkeypatch.setattr(turns, "AFTERMATH", 0)
        queue.end("b")
        await work("afterwards", False)
        return done

    *first, ahead, last = asyncio.run(play())
    assert first == ["ahead, with nobody waiting", "asked for", "asked for again"]
    assert {ahead, last} == {"ahead", "afterwards"}
