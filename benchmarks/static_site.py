"""A static site in Chromium: its bytes, its waits and its memory.

    python benchmarks/static_site.py [SITE]

Without a folder it builds the course first. The exit code is 1 if a target is missed.
"""

import gzip
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import chain
from pathlib import Path

import psutil

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from classroom import LIVE, SLIDER_WORKS
from drawing import opened, ready, slider, slider_latency, start_latency
from support.browser import chromium, open_lesson
from support.servers import CURVLAB, voila
from support.static_host import static_host
from turns import in_turns

BEALE = "08-beale"
# The site's own worker, which stops once Pyodide has started and NumPy is imported.
KERNEL = 'const kernel = pyodide.pyimport("curvlab.hosts.site.kernel")'
FLOOR = """<script>
const worker = new Worker("floor.js", { type: "module" });
worker.onmessage = ({ data }) => data.done && (document.title = "done");
worker.postMessage({ root: new URL(".", location.href).href, python: "%s", assets: "%s" });
</script>"""


def main(folder):
    python, assets = (next(folder.glob(f"{name}-*")).name for name in ("python", "assets"))
    worker = (folder / assets / "worker.js").read_text("utf-8")
    assert KERNEL in worker
    stop = 'pyodide.runPython("import numpy"); return tellPage({ done: true });'
    (folder / "floor.js").write_text(worker.replace(KERNEL, stop + KERNEL), "utf-8")
    (folder / "floor.html").write_text(FLOOR % (python, assets))
    met = True
    with static_host(folder) as host, chromium() as browser:
        for name, figure, unit, target in chain(sizes(host, browser), speeds(host, browser)):
            verdict = "" if target is None else "met" if figure <= target else "MISSED"
            print(f"{name:<58}{figure:8.2f} {unit:<12}{target or '':>5} {verdict}")
            met &= verdict != "MISSED"
    return 0 if met else 1


def sizes(host, browser):
    def megabytes(compressed=False):
        files = [(host.folder / name).read_bytes() for name, _ in host.sent]
        host.sent.clear()
        return sum(len(gzip.compress(each) if compressed else each) for each in files) / 1e6

    with browser.new_context() as context:
        page = context.new_page()
        host.refuses = lambda name: name.startswith("python-") or name.endswith("course.bin")
        for name in ("index", BEALE):
            page.goto(f"{host.url}{name}.html")
            page.wait_for_selector(SLIDER_WORKS)
            page.wait_for_load_state("networkidle")
            yield f"{name}: all but Python, compressed", megabytes(True), "MB", 1
    with browser.new_context() as context:
        page, host.refuses = context.new_page(), lambda name: name == "service-worker.js"
        open_lesson(page, host.url)
        yield "A first lesson", megabytes(), "MB", 20
        host.refuses = lambda name: False
        page.evaluate("navigator.serviceWorker.register('service-worker.js').then(() => {})")
        page.wait_for_function("navigator.serviceWorker.controller")
        yield "The rest of the course, in the background", megabytes(), "MB", None
        open_lesson(page, f"{host.url}{BEALE}.html")
        yield "The next lesson", megabytes(), "MB", 1


def speeds(host, browser):
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:

        def wait(name, condition):
            def measure():
                with context.new_page() as page:
                    start = time.monotonic()
                    page.goto(host.url + name)
                    page.wait_for_function(condition, timeout=120_000)
                    return time.monotonic() - start

            return measure

        floor = wait("floor.html", "document.title === 'done'")
        live = f"document.querySelector({LIVE!r})"
        wait("index.html", "navigator.serviceWorker.controller")()
        for name in ("index", BEALE):
            ours, theirs, ratio = in_turns(wait(f"{name}.html", live), floor, 5)
            yield f"{name}: live in {ours:.1f} s, against {theirs:.1f} s", ratio, "times floor", 2

    with (
        opened(browser, f"{host.url}{BEALE}.html") as page,
        voila(env={"CURVLAB_CACHE": "off"}) as server,
    ):
        lab = ready(page, "lam")
        renderers = (p for p in psutil.Process().children(True) if "renderer" in str(p.cmdline()))
        yield "The tab on lesson 8", max(p.memory_info().rss for p in renderers) / 1e6, "MB", 500
        with opened(browser, server.lesson(f"{BEALE}.ipynb")) as served:
            pair = (page, lab), (served, ready(served, "lam"))
            for _, each in pair:  # so that there is room for twenty stops to the left
                for _ in range(20):
                    slider(each, "λ").press("ArrowRight")
            for name, measures, target in (
                ("Slider to picture", [slider_latency(p, slider(x, "λ")) for p, x in pair], None),
                ("Dragging the start", [start_latency(*each) for each in pair], 4),
            ):
                ours, theirs, ratio = in_turns(*measures, 5)
                yield (
                    f"{name}: {ours:.0f} ms, against {theirs:.0f} ms",
                    ratio,
                    "times server",
                    target,
                )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch, "site")
        if sys.argv[1:]:
            shutil.copytree(sys.argv[1], site)
        else:
            subprocess.run([*CURVLAB, "build", site], check=True)
        sys.exit(main(site))
