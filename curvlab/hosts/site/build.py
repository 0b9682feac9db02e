"""Building a site, and putting it in the place of the last one."""

import json
import os
import re
import tempfile
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from filelock import FileLock
from jupyter_core.paths import jupyter_path

from curvlab._util.atomic_write import write_whole
from curvlab.hosts import Refusal, lesson_folder, warn
from curvlab.hosts.server import linked_files
from curvlab.hosts.site import fonts, pages
from curvlab.hosts.site.pages import Page
from curvlab.hosts.site.runtime import Runtime, digest, files_in, pack, write_files
from curvlab.page import notebooks, prerendered, resources
from curvlab.widgets import assets
from curvlab.widgets.lab.link_address import PLAYGROUND
from curvlab.widgets.output_metadata import WIDGET

MANIFEST = "curvlab-site.json"  # lists the files that a build wrote, and so may replace
_BROWSER = "../hosts/site/browser"
_NOT_IN_BROWSER = re.compile(r"__pycache__|^(lessons|marking|page|hosts/(?!site/\w+\.py)\w+)/")
Files = dict[str, bytes]


def build(lessons: Path, out: Path) -> None:
    """Nothing in `out` changes until the whole site is ready."""
    earlier = _earlier_files(out)
    with tempfile.TemporaryDirectory(prefix="curvlab-") as name:
        scratch = Path(name)
        cache = (prerendered.cache_folder() or scratch) / "site"
        cache.mkdir(parents=True, exist_ok=True)
        with FileLock(cache / "lock"):  # another build may be making it
            runtime = Runtime(cache)
        course, recordings = _prerender(lessons, scratch)
        print("Running the lessons in the browser's Python")
        bundle = _python_bundle(runtime, course, lessons, scratch)
        files = _site(runtime, course, recordings, bundle, lessons)
    _install(files, out, earlier)
    size = sum(map(len, files.values())) / 1e6
    print(f"Wrote {len(course)} pages, {size:.0f} MB, to {out}. To try them, run:")
    print(f'  python -m http.server --bind 127.0.0.1 --directory "{out}"')


def _earlier_files(out: Path) -> list[str]:
    try:
        if not out.exists() or all(entry.name.startswith(".") for entry in out.iterdir()):
            return []
        names = json.loads((out / MANIFEST).read_bytes())["files"]
        return [name for name in names if (out / name).resolve().is_relative_to(out.resolve())]
    except (OSError, ValueError, LookupError, TypeError):
        raise Refusal(
            f"{out} is not a site that curvlab built, so it was left alone. "
            "Name a new folder, or an empty one."
        ) from None


def _prerender(lessons: Path, scratch: Path) -> tuple[list[Page], Files]:
    """Copied links lead to the playground, so a course without one is lent curvlab's."""
    names = dict.fromkeys([*notebooks.in_folder(lessons), PLAYGROUND])
    paths = [path for name in names if (path := lesson_folder.locate(lessons, name))]

    def run(path: Path) -> tuple[Page, Files]:
        try:
            notebooks.read(path)
            file = prerendered.now(path, otherwise=scratch / path.name / "outputs.zip")
        except (notebooks.Unreadable, prerendered.Failed) as cause:
            raise Refusal(f"cannot build {path.name}: {cause}") from None
        with zipfile.ZipFile(file) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        print(f"Ran {path.name}\n", end="")
        return pages.page_of(path, lessons, json.loads(parts.pop(prerendered.CELLS))), parts

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(run, paths))
    recordings = {
        f"recordings/{number}/{name}.bin": content
        for number, (_, parts) in enumerate(results)
        for name, content in parts.items()
        if content
    }
    return [page for page, _ in results], recordings


def _python_bundle(runtime: Runtime, course: list[Page], lessons: Path, scratch: Path) -> bytes:
    """curvlab itself, with the modules and data that the lessons read."""
    own = files_in(lesson_folder.PACKAGE)
    write_files(
        scratch / "course/curvlab", {n: own[n] for n in own if not _NOT_IN_BROWSER.search(n)}
    )
    mounts = {"/course": scratch / "course", "/course/lessons": lessons}
    programs = [page.program() for page in course]
    report = runtime.run("check_lessons", mounts, programs)
    for page, program, errors in zip(course, programs, report["errors"], strict=True):
        for cell, found in zip(program["cells"], errors, strict=True):
            if found:
                warn(_about_failure(page, cell["number"], found[0]))
    read = {name for name in report["read"] if (lessons / name).is_file()}
    beside = {name for name in read if not re.search(r"(^|/)(\.|__pycache__)", name)}
    for name in sorted(beside):
        print(f"A lesson reads {name}, so the site holds it.")
    used = {f"lessons/{name}": (lessons / name).read_bytes() for name in sorted(beside)}
    return pack(files_in(scratch / "course") | used)


def _about_failure(page: Page, number: int, error: str) -> str:
    (cell,) = (cell for cell in page.cells if cell.number == number)
    has_widget = any(WIDGET in output.get("data", {}) for output in cell.outputs)
    effect = "What it shows is kept as it is now." if cell.outputs else "The other cells still run."
    effect = "Its widget may not work." if has_widget else effect
    cause = error.replace("\n", "\n  ")
    return f"cell {number} of {page.notebook.name} cannot run in a browser. {effect}\n  {cause}"


def _site(
    runtime: Runtime, course: list[Page], recordings: Files, bundle: bytes, lessons: Path
) -> Files:
    """A folder is named after its content, so a page never gets another build's files."""
    python = files_in(runtime.folder / "site")
    used = "".join(cell.source for page in course for cell in page.cells)
    shared = recordings | {"course.bin": bundle} | dict(_page_assets(used))
    folders = {"python": f"python-{digest(python)}", "assets": f"assets-{digest(shared)}"}
    files = {f"{folders['python']}/{name}": content for name, content in python.items()}
    files |= {f"{folders['assets']}/{name}": content for name, content in shared.items()}
    # The next lesson's first slider works once Python does, so offline it needs no stops.
    lasting = [name for name in files if not name.endswith("-stops.bin")]
    sizes = {name: len(content) for name, content in (python | {"course.bin": bundle}).items()}
    html = {
        page.file: pages.as_html(page, **folders, recordings=f"recordings/{number}", sizes=sizes)
        for number, page in enumerate(course)
    }
    html = {"index.html": html[course[0].file]} | html
    for page in course:
        for fault in linked_files.dead_links(lessons, page.notebook.name):
            warn(fault)
    linked = {name: (lessons / name).read_bytes() for name in linked_files.all_linked(lessons)}
    if clash := linked.keys() & {*html, MANIFEST, "service-worker.js", "licences.txt"}:
        raise Refusal(f"a lesson links to {min(clash)}, but the site needs that name. Rename it.")
    small = [name for name, content in linked.items() if len(content) < 2_000_000]
    offline = {"edition": digest(html | linked), "pages": [*html, *small], "lasting": lasting}
    worker = assets.classic_script(f"{_BROWSER}/service_worker.js")
    notices = [(runtime.folder / "licences").read_text(encoding="utf-8"), *fonts.licences()]
    files["licences.txt"] = f"\n\n{'=' * 79}\n\n".join(notices).encode("utf-8-sig")
    files["service-worker.js"] = f"const SITE = {json.dumps(offline | folders)};\n{worker}".encode()
    return linked | files | html


def _page_assets(used: str) -> Iterator[tuple[str, bytes]]:
    style = (resources.content("page.css") or b"").decode() + assets.styles(f"{_BROWSER}/site.css")
    for name in resources.FONTS:
        yield (woff := f"{Path(name).stem}.woff"), fonts.web_font(name, used)
        style = style.replace(f"url({name})", f"url({woff})")
    yield "page.css", style.encode()
    yield "page.js", assets.classic_script(f"{_BROWSER}/site_page.js").encode()
    yield "worker.js", assets.script(f"{_BROWSER}/worker.js").encode()
    jupyter = next(filter(Path.is_dir, map(Path, jupyter_path("nbconvert/templates/lab/static"))))
    sheets = files_in(jupyter)
    yield "jupyter.css", sheets["index.css"] + sheets["theme-light.css"]
    yield "theme-dark.css", sheets["theme-dark.css"]
    icon = lesson_folder.PACKAGE / "hosts/share/voila/templates/curvlab/static/icon.svg"
    yield "icon.svg", icon.read_bytes()


def _install(files: Files, out: Path, earlier: list[str]) -> None:
    """The pages come last, and the old files go only then. So the site is whole at every moment."""
    if foreign := [name for name in files if name not in earlier and (out / name).exists()]:
        raise Refusal(f"{out / foreign[0]} is not from an earlier build, so nothing was written.")

    def note(names: list[str]) -> None:
        write_whole(out / MANIFEST, json.dumps({"files": sorted(set(names))}, indent=0).encode())

    try:
        note([*earlier, *files])
        for name, content in files.items():
            write_whole(out / name, content)
        for stale in {out / name for name in earlier if name not in files}:
            stale.unlink(missing_ok=True)
            with suppress(OSError):  # unless it still holds something
                os.removedirs(stale.parent)
        note(list(files))
    except OSError as error:
        raise Refusal(f"{error.filename or out} cannot be written: {error.strerror}.") from None
