"""A class on one server: how long students wait, and how much memory each takes.

    python benchmarks/classroom.py [one] [rush] [crowd]

One visit is timed in Chromium. A class is made of light clients, since thirty browsers would
measure the browsers. The exit code is 1 if a target is missed.
"""

import argparse
import contextlib
import os
import platform
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from types import SimpleNamespace

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.browser import chromium, new_page
from support.servers import INDEX, free_port, launch, voila, wait_until, write_notebook
from support.student import Student
from turns import in_turns

BEALE = "08-beale.ipynb"
SLIDER_WORKS = '[data-readable] [data-stage="now"] [data-ahead]:not([data-ahead=""])'
LIVE = (
    "body[data-ready]:not(:has(.curvlab-recording, .curvlab-placeholder))"
    ' [data-stage="now"] .curvlab-live[data-ready]'
)
SHOWS = "selector => document.querySelector(selector) && document.fonts.status === 'loaded'"
LINGER = 1.5  # seconds after which a browser asks for its first slider's stops
MOVES = 10
SECONDS_BETWEEN_MOVES = 1
PARTS = ("one", "rush", "crowd")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    options = parser.parse_args()
    parts = options.parts or PARTS

    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with voila(None, "--seats", 101) as server, plain_voila() as baseline, chromium() as browser:

        def bare():
            with new_page(browser, may_ask=True) as page:
                settle(server)  # and the browser, which is still starting the tab
                start = time.monotonic()
                page.goto(baseline.url)
                page.get_by_role("slider").wait_for()
                return time.monotonic() - start

        wait_until(lambda: not is_prerendering(server), 400, "the prerendering")
        bare()  # the first visit fills the disk's caches
        met = one_visit(server, browser, bare) if "one" in parts else {}
        if "rush" in parts:
            met |= rush(server, bare)
        if "crowd" in parts:
            met |= crowd(server)
    for target, was_met in met.items():
        print(f"{'met   ' if was_met else 'MISSED'} {target}")
    return 0 if all(met.values()) else 1


def one_visit(server, browser, bare):
    def until(selector, lesson):
        def visit():
            with new_page(browser) as page:
                settle(server)
                start = time.monotonic()
                page.goto(server.lesson(lesson), wait_until="commit")
                page.wait_for_function(SHOWS, arg=selector)
                return time.monotonic() - start

        return visit

    met = {}
    for name, visit, target in (
        ("Start page: the first slider works", until(SLIDER_WORKS, INDEX), 0.3),
        ("Lesson 8: the first slider works", until(SLIDER_WORKS, BEALE), 0.3),
        ("Start page: fully live", until(LIVE, INDEX), 0.9),
        ("Lesson 8: fully live", until(LIVE, BEALE), 1),
    ):
        ours, theirs, ratio = in_turns(visit, bare, 9)
        report(name, f"{ours:.2f} s against {theirs:.2f} s: {ratio:.2f} times bare")
        met[f"{name} within {target} times bare"] = ratio <= target
    return met


def rush(server, bare):
    ratios, errors, name = [], [], "30 at once"
    for _ in range(5):
        baseline, visits = bare(), run_class(server, 30, 0)
        ratios.append([max(visits.readable) / baseline, median(visits.live) / baseline])
        errors += visits.errors
    readable, live = map(median, zip(*ratios, strict=True))
    report(name, f"times bare: readable, worst: {readable:.2f}; live, median: {live:.2f}")
    return {
        f"{name}: no error": not errors,
        f"{name}: all can read within bare": readable <= 1,
        f"{name}: half are live within 1.7 times bare": live <= 1.7,
    }


def crowd(server):
    visits = run_class(server, 100, 60)
    return {
        "100 students: no error, no lost answer": not visits.errors,
        "100 students: at most 80 MB each": visits.each <= 80,
        "100 students: memory back within 15% of idle": visits.after < 1.15 * visits.idle,
    }


def run_class(server, size, seconds):
    settle(server)
    idle, idle_processes = memory(server), len(server.processes())
    with contextlib.ExitStack() as seated, ThreadPoolExecutor(size) as pool:
        lock = threading.Lock()

        def attend(number):
            time.sleep(number * seconds / size)
            asked = time.monotonic()
            student = Student(server, INDEX)
            with lock:
                seated.enter_context(student)
                seated.enter_context(answering_pings(student))
            widgets = student.widgets()
            canvas, sliders = open_lab(student, widgets, number)
            waits = student.readable_at - asked, time.monotonic() - asked
            card = answer(student, widgets)
            time.sleep(LINGER)
            name, slider = next(iter(sliders.items()))
            student.tell(canvas, kind="hand", slider=name)
            moves = move_slider(student, slider["model"], len(slider["labels"]))
            return student, *waits, moves, card

        students, readable, live, moves, cards = zip(*pool.map(attend, range(size)), strict=True)
        settle(server)
        each = (memory(server) - idle) / size
        errors = [error for pair in zip(students, cards, strict=True) for error in faults(*pair)]
        for student in students:
            student.leave().raise_for_status()

    wait_until(lambda: len(server.processes()) <= idle_processes, 60, "the kernels to end")
    time.sleep(2)  # The server hands memory back a moment after the last seat is freed.
    settle(server)
    after = memory(server)
    errors += [line for line in server.log().splitlines()[2:] if line.strip()]

    report(f"{size} students arriving over {seconds} s", "")
    report("  readable", spread(readable, "s"))
    report("  live", spread(live, "s"))
    report("  slider move answered", spread([1000 * t for each in moves for t in each], "ms"))
    report("  memory", f"{idle:.0f} MB idle, {each:.0f} MB a student, {after:.0f} MB after")
    report("  errors", errors or "none")
    facts = dict(readable=readable, live=live, errors=errors, idle=idle, each=each, after=after)
    return SimpleNamespace(**facts)


@contextlib.contextmanager
def answering_pings(student):
    """A browser does, and keeps its seat. This client reads its socket only when it has asked."""
    gone = threading.Event()

    def answer():
        while not gone.wait(20) and student.socket.connected:
            with contextlib.suppress(OSError):  # its kernel has just been shut down
                student.socket.pong()

    threading.Thread(target=answer, daemon=True).start()
    try:
        yield
    finally:
        gone.set()


def open_lab(student, widgets, number):
    """Do what a browser does with the first lab, in a window of a size of its own."""
    canvas, state = next((key, state) for key, state in widgets.items() if state.get("sliders"))
    rooms = [[0, 0, 575 - number, 637 - number], [585, 260, 250, 345]]
    student.tell(canvas, kind="screen", rooms=rooms, scale=1, theme="light")
    answers = student.tell(canvas, kind="open")
    while not any(answer.get("content", {}).get("kind") == "picture" for answer in answers):
        answers = student.next_message()  # on a crowded machine it comes after the reply
    return canvas, state["sliders"]


def answer(student, widgets):
    """Choose the first option of the first question that has any, and return that card."""
    card = next(key for key, state in widgets.items() if "options" in state.get("content", {}))
    student.tell(card, kind="check", value=0)
    return card


def move_slider(student, slider, stops):
    """Move across the slider's range, and return the seconds that each move took."""
    seconds = []
    for move in range(MOVES):
        time.sleep(SECONDS_BETWEEN_MOVES)
        start = time.monotonic()
        student.set(slider, index=move * (stops - 1) // (MOVES - 1))
        seconds.append(time.monotonic() - start)
    return seconds


def faults(student, card):
    """Errors that the kernel has sent or a lab is showing, and an answer that has no verdict."""
    widgets = student.widgets()
    banners = [
        state for state in widgets.values() if "curvlab-banner" in state.get("_dom_classes", ())
    ]
    lost = [] if widgets[card]["state"]["verdict"] else ["An answer was lost."]
    return student.errors + [state["value"] for state in banners if state["value"]] + lost


@contextlib.contextmanager
def plain_voila():
    """Voila as it comes, with a page that imports nothing but ipywidgets."""
    with tempfile.TemporaryDirectory() as folder:
        page = write_notebook(Path(folder, "a.ipynb"), "import ipywidgets; ipywidgets.IntSlider()")
        where = ["--no-browser", "--Voila.ip=127.0.0.1", f"--port={free_port()}"]
        with launch([sys.executable, "-m", "voila", page, *where], ready="running at") as server:
            yield server


def memory(server, measure="pss"):
    """Megabytes in use. PSS counts a shared page once; where it is unknown, RSS stands in."""
    usage = [process.memory_full_info() for process in server.processes()]
    return sum(getattr(each, measure, each.rss) for each in usage) / 1e6


def is_prerendering(server):
    commands = (each.as_dict(["cmdline"])["cmdline"] for each in server.process.children())
    return any("prerender" in " ".join(words or ()) for words in commands)


def settle(server):
    """Wait until the server and its kernels have had nothing to do for a second."""

    def work():
        seconds = 0
        for process in server.processes():
            with contextlib.suppress(psutil.NoSuchProcess):
                seconds += sum(process.cpu_times()[:2])
        return seconds

    def is_quiet():
        before = work()
        time.sleep(1)
        return abs(work() - before) < 0.05 + 0.005 * len(server.processes())

    wait_until(is_quiet, 400, "the server to settle")


def spread(values, unit):
    digits = 1 if unit == "s" else 0
    return f"median {median(values):.{digits}f}, worst {max(values):.{digits}f} {unit}"


def report(name, figure):
    print(f"{name:<38}{figure}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
