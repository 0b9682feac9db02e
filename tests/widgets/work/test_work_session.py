"""The file in a student's folder, with each work standing for a kernel."""

import errno
import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from types import SimpleNamespace

import pytest
from support.exercises import factor, prediction, ratio, rule

import curvlab as cl
from curvlab.course.lesson08 import figure_4_1
from curvlab.experiments.snapshots import snapshot
from curvlab.widgets.work import work_session as keepers
from curvlab.widgets.work.work_session import WorkSession, kept_by
from curvlab.work.file_store import FileStore
from curvlab.work.record import Entry


@pytest.fixture
def file_store(tmp_path):
    return FileStore(tmp_path, "Convexity II")


def kernel(file_store, lesson="one"):
    return kept_by(WorkSession(file_store.course, lesson).connect(file_store))


def answers(file_store):
    return [entry.value["given"] for entry in file_store.read() if entry.kind == "answer"]


def test_cards_come_back_in_another_kernel(file_store):
    with kernel(file_store):
        number, _, choice = map(cl.exercises.ask, [ratio, ratio, prediction], [cl.Lab()] * 3)
        for text in ("2/3", "2/3", "1+", "8/27"):
            number.submit(text)
        choice.help()
        choice.submit(2)
        cl.exercises.ask(factor)._act("show all", True)
        cl.exercises.check(rule, lambda state: None)
    assert answers(file_store) == ["2/3", "8/27", "It blows up"]
    with kernel(file_store):
        number, twin, choice = map(cl.exercises.ask, [ratio, ratio, prediction], [cl.Lab()] * 3)
        assert (number.verdict.outcome, number.state["kept"]["text"]) == ("right", "8/27")
        assert (twin.verdict, cl.exercises.ask(factor).state["solution"]) == (None, "")
        assert (choice.state["chosen"], len(choice.state["hints"])) == (2, 1)
    with kernel(file_store, "another lesson"):
        assert cl.exercises.ask(ratio).verdict is None


def test_a_lab_and_a_slider_come_back_unless_the_cell_was_edited(file_store):
    def shown(piece):
        piece._repr_mimebundle_()
        return piece

    with kernel(file_store) as first:
        shown(cl.Lab(h=2)), shown(figure_4_1())
        for widget, value in zip(first.widgets, [snapshot(cl.Lab(h=3, a=5)), 5e-5], strict=True):
            widget.note(widget.key.split("-")[0], value)
    with kernel(file_store):
        lab, unseen = shown(cl.Lab(h=2)), cl.Lab(h=2)
        assert (lab.h, lab.a, unseen.h, shown(cl.Lab(h=4)).h) == (3, 5, 2, 4)
        assert shown(figure_4_1())._slider.value == 5e-5


def test_kernels_that_write_at_once_lose_nothing(file_store):
    news = [[Entry("one", "q", "answer", n, {"given": str(n), "right": False})] for n in range(60)]
    with ProcessPoolExecutor(3, get_context("spawn")) as kernels:
        list(kernels.map(file_store.update, news))
    assert answers(file_store) == [str(n) for n in range(60)]


def test_a_damaged_file_is_left_alone_and_the_work_waits(file_store):
    file_store.path.write_text('{"format": "curvlab-work", "ver')
    with kernel(file_store) as work:
        card = cl.exercises.ask(ratio)
        card.submit("1")
        assert "my-work-convexity-ii.json was left as it is" in work.channel.trouble
        assert file_store.path.read_text().endswith('"ver')
        file_store.path.unlink()
        card.submit("2")
        assert (work.channel.trouble, answers(file_store)) == ("", ["1", "2"])


def forget(work, lesson):
    """As the browser asks for it. Returns the trouble that the kernel reports."""
    replies, channel = [], work.channel
    channel.send = replies.append
    scope = {"lesson": lesson, "items": channel.items if lesson else None}
    channel._receive(None, {"kind": "forget", "scope": scope, "ticket": "t"}, [])
    channel._receive(None, {"kind": "sync", "wholly": True}, [])
    return next(reply["trouble"] for reply in replies if reply["ticket"] == "t")


def test_forgetting_is_done_or_is_said_to_have_failed(file_store, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    with kernel(file_store) as work:
        card = cl.exercises.check(rule, rule.answer)
        with monkeypatch.context() as patch:
            patch.setattr(type(file_store.path), "unlink", refuse)
            assert "Permission denied" in forget(work, "")
        assert (card.verdict.outcome, len(answers(file_store))) == ("right", 1)
        file_store.path.write_text("{")
        cl.exercises.ask(ratio).submit("1")
        assert "left as it is" in forget(work, "one")
        assert forget(work, "") == ""
        assert (card.verdict, file_store.path.exists()) == (None, False)


def test_notebooks_that_jupyter_does_not_name_keep_apart(file_store, monkeypatch):
    def notebook(**names):
        shell = SimpleNamespace(kernel=None, user_ns=names)
        monkeypatch.setattr(keepers, "get_ipython", lambda: shell)
        monkeypatch.setattr(keepers, "_sessions", [])
        return keepers.current_work()

    monkeypatch.delenv("JPY_SESSION_NAME", raising=False)
    monkeypatch.setenv("CURVLAB_WORK_FOLDER", str(file_store.path.parent))
    monkeypatch.setenv("CURVLAB_COURSE", file_store.course)
    for exercise, text in [(ratio, "8/27"), (factor, "h"), (prediction, 2)]:
        nameless = notebook()
        cl.exercises.ask(exercise, cl.Lab()).submit(text)
    forget(nameless, nameless.lesson)
    assert answers(file_store) == ["8/27", "h"]

    in_vs_code = notebook(__vsc_ipynb_file__="/course/03-steps.ipynb")
    card = cl.exercises.ask(ratio)
    assert (in_vs_code.lesson, card.verdict.outcome) == ("03-steps", "right")
    card.submit("1")
    forget(in_vs_code, "03-steps")
    assert (answers(file_store), card.verdict) == (["h"], None)


def test_a_full_disk_spoils_nothing(file_store, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with kernel(file_store) as work:
        card = cl.exercises.ask(ratio)
        card.submit("1")
        monkeypatch.setattr(os, "fsync", full)
        assert card.submit("8/27").outcome == "right"
        assert "No space left" in work.channel.trouble
    assert answers(file_store) == ["1"]
    assert not list(file_store.path.parent.glob("*.part"))
