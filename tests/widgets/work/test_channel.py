"""A store in the browser, whose messages may cross the kernel's."""

import pytest
from support.exercises import ratio

import curvlab as cl
from curvlab.widgets.work.work_session import WorkSession, kept_by


class Store:
    """It has the kernel's news only once that has been delivered."""

    def __init__(self, channel):
        self.channel, self.held, self.under_way = channel, [], []
        channel.send = lambda message: self.under_way.extend(message["entries"])

    def deliver(self):
        self.held += [entry for entry in self.under_way if entry not in self.held]
        self.under_way.clear()

    def sync(self, wholly=False):
        self.channel._receive(None, {"kind": "sync", "entries": self.held, "wholly": wholly}, [])


@pytest.fixture
def card_and_store():
    with kept_by(WorkSession("course", "lesson").connect(None)) as work:
        yield cl.exercises.ask(ratio), Store(work.channel)


@pytest.mark.parametrize("wholly", [False, True])
def test_a_sync_that_crosses_an_answer_does_not_take_it_back(card_and_store, wholly):
    card, store = card_and_store
    store.sync(wholly=True)
    card.help()
    store.deliver()
    card.help()
    card.submit("8/27")
    store.sync(wholly)
    assert (len(card.state["hints"]), card.state["solved"]) == (2, True)


def test_news_that_nobody_heard_is_sent_again_until_the_store_has_it(card_and_store):
    card, store = card_and_store
    store.sync(wholly=True)
    card.submit("8/27")
    store.under_way.clear()
    store.sync()
    store.deliver()
    assert [entry["value"] for entry in store.held if entry["kind"] == "answer"] == [
        {"given": "8/27", "right": True}
    ]
    store.sync()
    assert store.under_way == []


def test_what_the_store_forgets_does_not_come_back(card_and_store):
    card, store = card_and_store
    card.submit("8/27")
    store.deliver()
    store.sync()
    store.held.clear()
    store.sync(wholly=True)
    assert (card.state["solved"], store.under_way) == (False, [])
