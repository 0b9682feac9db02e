"""Long work gives way to messages, shows a sign, and can be replaced or stopped."""

import asyncio
from itertools import count
from types import SimpleNamespace

import pytest
from support.labs import FakeBrowser, finish

import curvlab as cl
from curvlab.widgets import background_task


@pytest.fixture
def turns(monkeypatch):
    """A kernel's loop that turns only by hand, and a clock on which each pause takes 10 ms."""
    ticks, waiting = count(), []
    loop = SimpleNamespace(call_later=lambda _, *turn: waiting.append(turn))
    monkeypatch.setattr(
        background_task, "time", SimpleNamespace(monotonic=lambda: next(ticks) / 100)
    )
    monkeypatch.setattr(asyncio, "get_running_loop", lambda: loop)
    monkeypatch.setattr(background_task.BackgroundTask, "_urgent_until", 0.0)
    return waiting


def test_work_goes_on_in_slices_until_newer_work_replaces_it(turns):
    old, worker = count(), background_task.BackgroundTask(pytest.fail)
    worker.start(old)
    take_turn, work = turns.pop()
    take_turn(work)
    done = next(old)
    assert 0 < done <= 3
    worker.start(iter(()))
    while turns:
        take_turn, work = turns.pop()
        take_turn(work)
    assert (next(old), worker.busy) == (done + 1, False)


def slow_lab():
    lab = cl.Lab(cl.gallery.rosenbrock(), methods=["fixed"], lam=1e-6, max_iter=3)
    browser = FakeBrowser(lab)
    assert not browser.live.options["busy"]
    lab.max_iter = 5000
    assert browser.live.options["busy"]
    assert browser.on_screen()["lines"][0]["result"] == "not there after 3 steps"
    return lab, browser


@pytest.mark.parametrize(
    ("act", "steps"),
    [
        (lambda lab, browser: None, "5,000"),
        (lambda lab, browser: lab.set(max_iter=7), "7"),
        (lambda lab, browser: browser.tell("stop"), "3"),
    ],
    ids=["waiting", "a newer setting", "Stop"],
)
def test_slow_settings_show_a_sign_and_do_not_hold_the_lab(turns, act, steps):
    lab, browser = slow_lab()
    act(lab, browser)
    finish(lab._session.work)
    assert not browser.live.options["busy"]
    assert browser.on_screen()["lines"][0]["result"] == f"not there after {steps} steps"
    assert f"{lab.max_iter:,}" == steps
