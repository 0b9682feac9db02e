"""A class on one server: how long students wait, and how much memory each takes.

    python benchmarks/classroom.py [--students 30] [--over 60] [--lesson 00-start-here.ipynb]

The first lab is timed in Chromium. The class is made of light clients, since thirty browsers
would measure the browsers. The exit code is 1 if a target is missed.
"""

import argparse
import contextlib
import os
import platform
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.browser import chromium, new_page, open_lesson, wait_for_lab
from support.servers import INDEX, free_port, launch, voila, wait_until, write_notebook
from support.student import Student

SCREEN = dict(width=520, height=360, density=2, scale=1, theme="light", stacked=False)
MOVES = 10
SECONDS_BETWEEN_MOVES = 1


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=30)
    parser.add_argument("--over", type=float, default=60, help="seconds over which they arrive")
    parser.add_argument("--lesson", default=INDEX)
    parser.add_argument("--lessons", type=Path, help="a folder other than the course")
    parser.add_argument("--repeats", type=int, default=3, help="of the first lab; 0 skips it")
    options = parser.parse_args()

    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    folder = options.lessons and options.lessons.resolve()
    with voila(folder, "--seats", options.students + 1) as server:
        met = run_class(server, options)
        if options.repeats:
            met |= time_first_lab(server, options)
    for target, was_met in met.items():
        print(f"{'met   ' if was_met else 'MISSED'} {target}")
    return 0 if all(met.values()) else 1


def run_class(server, options):
    settle(server)
    idle, idle_processes = memory(server), len(server.processes())
    report("Idle server", f"{idle:.0f} MB, or {memory(server, 'rss'):.0f} MB as a sum of RSS")

    with contextlib.ExitStack() as seated, ThreadPoolExecutor(options.students) as pool:
        start, lock = time.monotonic(), threading.Lock()

        def attend(number):
            time.sleep(number * options.over / options.students)
            asked = time.monotonic()
            student = Student(server, options.lesson)
            with lock:
                seated.enter_context(student)
            slider, stops = open_lab(student)
            drawn = time.monotonic()
            return student, drawn - asked, drawn - start, move_slider(student, slider, stops)

        students, waits, times, moves = zip(*pool.map(attend, range(options.students)), strict=True)
        settle(server)
        full = memory(server)
        errors = [error for student in students for error in student.errors + banners(student)]
        for student in students:
            student.leave().raise_for_status()

    wait_until(lambda: len(server.processes()) <= idle_processes, 10, "the kernels to end")
    time.sleep(2)  # The server hands memory back a moment after the last seat is freed.
    settle(server)
    after = memory(server)
    errors += server.log().splitlines()[2:]

    report(f"{options.students} students arriving over {options.over:g} s", "")
    report("  request to first picture", spread(waits, "s"))
    report("  last student's picture at", f"{max(times):.1f} s")
    report("  slider move answered", spread([1000 * t for each in moves for t in each], "ms"))
    report("  all seated", f"{full:.0f} MB, {(full - idle) / options.students:.0f} MB a student")
    report("  after all have left", f"{after:.0f} MB")
    report("  errors", errors or "none")
    return {
        "no error": not errors,
        "nobody waits a minute": max(waits) < 60,
        "idle server under 600 MB": idle < 600,
        "memory back within 15% of idle": after < 1.15 * idle,
    }


def open_lab(student):
    """Do what a browser does with a lesson: size every lab, then take the first one's h."""
    widgets = student.widgets()
    canvases = [key for key, state in widgets.items() if state.get("sliders")]
    answers = student.tell(canvases[0], kind="screen", **SCREEN)
    if not any(answer.get("content", {}).get("kind") == "picture" for answer in answers):
        student.errors.append("The lab sent no picture.")
    for canvas in canvases[1:]:
        student.tell(canvas, kind="screen", **SCREEN)
    student.tell(canvases[0], kind="hand", slider="h")
    slider = widgets[canvases[0]]["sliders"]["h"]
    return slider["model"], len(slider["labels"])


def move_slider(student, slider, stops):
    """Move across the slider's range, and return the seconds that each move took."""
    seconds = []
    for move in range(MOVES):
        time.sleep(SECONDS_BETWEEN_MOVES)
        start = time.monotonic()
        student.set(slider, index=move * (stops - 1) // (MOVES - 1))
        seconds.append(time.monotonic() - start)
    return seconds


def banners(student):
    """What the labs are showing as errors."""
    return [
        state["value"]
        for state in student.widgets().values()
        if "curvlab-banner" in state.get("_dom_classes", ()) and state["value"]
    ]


def time_first_lab(server, options):
    def lesson(page):
        open_lesson(page, server.lesson(options.lesson))
        wait_for_lab(page)

    def bare(page):
        page.goto(baseline.url)
        page.get_by_role("slider").wait_for()

    with plain_voila() as baseline, chromium() as browser:
        seconds = {lesson: [], bare: []}
        for visit in [bare, lesson] * options.repeats:
            settle(server)
            with new_page(browser, may_ask=visit is bare) as page:
                start = time.monotonic()
                visit(page)
                seconds[visit].append(time.monotonic() - start)
    ratio = statistics.median(seconds[lesson]) / statistics.median(seconds[bare])
    report("Bare one-slider Voila page", spread(seconds[bare], "s"))
    report("The lesson's first lab", f"{spread(seconds[lesson], 's')}: {ratio:.2f} times that")
    return {"first lab within twice a bare page": ratio <= 2}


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

    wait_until(is_quiet, 180, "the server to settle")


def spread(values, unit):
    digits = 1 if unit == "s" else 0
    return f"median {statistics.median(values):.{digits}f}, worst {max(values):.{digits}f} {unit}"


def report(name, figure):
    print(f"{name:<34}{figure}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
