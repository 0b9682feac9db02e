"""The command line: `curvlab` serves the lessons, and `lab`, `build` and `mark` are its others."""

import argparse
import io
import secrets
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import curvlab
from curvlab.hosts import Refusal, lesson_folder, network
from curvlab.marking import Unmarkable
from curvlab.page import notebooks

_HOSTING = ["host", "base_url", "token", "no_token", "seats", "idle_minutes"]
_SERVING = [*_HOSTING, "port", "no_browser"]
_NOT_FOR = {"lab": _HOSTING, "mark": _SERVING, "build": _SERVING}
_TASKS = {"mark": "marking", "build": "the build"}  # which end by themselves


def main(argv: Sequence[str] | None = None) -> int:
    options = _parse(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Show the address at once in a pipe, and print any path in any console's encoding.
        sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    # jsonschema would spend a second on this parser, for a format that Jupyter never checks.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    try:
        run = {None: _serve, "lab": _study, "mark": _mark, "build": _build}[options.command]
        run(options, lesson_folder.find(options.lessons))
    except (Refusal, Unmarkable) as refusal:
        print(f"curvlab: {refusal}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        if options.command in _TASKS:
            print(f"\ncurvlab: {_TASKS[options.command]} was interrupted.", file=sys.stderr)
            return 130
    if options.command not in _TASKS:
        print("curvlab has stopped.")
    return 0


def _mark(options: argparse.Namespace, lessons: Path) -> None:
    from curvlab.marking.command import mark

    paths = [lessons / name for name in notebooks.in_folder(lessons)]
    source, out = options.download.expanduser(), options.out.expanduser()
    mark(source, out, paths, own=options.lessons is not None)


def _build(options: argparse.Namespace, lessons: Path) -> None:
    from curvlab.hosts.site.build import build

    build(lessons, options.out.expanduser().absolute())


def _serve(options: argparse.Namespace, lessons: Path) -> None:
    token = options.token
    shared = options.host is not None or options.base_url is not None
    if shared and token is None and not options.no_token:
        token = secrets.token_hex(8)
    host = network.LOOPBACK if options.host is None else options.host
    listener = network.listen(host, options.port, usual=8866)

    # Jupyter takes a second to import, which --help and a refusal need not wait for.
    from curvlab.hosts.server.app import serve

    serve(
        lessons,
        listener,
        base=options.base_url or network.BaseUrl(),
        token=token or "",
        seats=options.seats,
        idle_minutes=options.idle_minutes,
        open_browser=not options.no_browser,
    )


def _study(options: argparse.Namespace, lessons: Path) -> None:
    port = network.free_port(options.port, usual=8888)
    folder = options.folder.expanduser().absolute()

    from curvlab.hosts.study.app import study

    study(lessons, folder, port, open_browser=not options.no_browser)


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="curvlab", description="Serve the lessons and open the first in a browser."
    )
    parser.set_defaults(port=None, no_browser=False, lessons=None)
    parser.add_argument("--version", action="version", version=f"curvlab {curvlab.__version__}")
    _add_shared_options(parser, usual_port=8866)

    hosting = parser.add_argument_group("hosting a class")
    hosting.add_argument(
        "--host",
        type=_not_blank,
        metavar="ADDRESS",
        help="listen here, not on loopback, and ask for a token",
    )
    hosting.add_argument(
        "--base-url",
        type=_base_url,
        metavar="URL",
        help="serve behind a proxy, at this address or under this path, and ask for a token",
    )
    access = hosting.add_mutually_exclusive_group()
    access.add_argument(
        "--token", type=_not_blank, help="the token to ask for (default: a random one)"
    )
    access.add_argument("--no-token", action="store_true", help="let in whoever can connect")
    hosting.add_argument(
        "--seats",
        type=_between(1, 1000, int),
        default=40,
        metavar="N",
        help="most lessons open at once, each with its own kernel (default: 40)",
    )
    hosting.add_argument(
        "--idle-minutes",
        type=_between(0.01, 100_000, float),
        default=120,
        metavar="M",
        help="free the seat of a page left untouched this long (default: 120)",
    )

    summary = "copy the lessons to a folder and open JupyterLab there"
    commands = parser.add_subparsers(dest="command", title="other commands")
    lab = commands.add_parser("lab", help=summary, description=f"Keeping your edits, {summary}.")
    lab.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("curvlab-lessons"),
        metavar="COPY",
        help="where your copy lives (default: curvlab-lessons)",
    )
    _add_shared_options(lab, usual_port=8888)
    _add_marking(commands.add_parser("mark", help="mark the files of work that a class handed in"))
    summary = "write the lessons as a static site, whose Python runs in the reader's browser"
    site = commands.add_parser("build", help=summary, description=f"With Node.js, {summary}.")
    site.add_argument("out", type=Path, metavar="OUT", help="a new folder, or an earlier build")
    _add_lessons(site, "build the notebooks in this folder, not curvlab's own")

    options = parser.parse_args(argv)
    for name in _NOT_FOR.get(options.command, []):
        if getattr(options, name) != getattr(parser.parse_args([]), name):
            parser.error(f"--{name.replace('_', '-')} does not apply to curvlab {options.command}")
    return options


def _add_marking(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Judge a class's answers afresh, and write a spreadsheet and a report. The answers ship "
        "with the course, so this is for practice credit, not for exams."
    )
    parser.add_argument(
        "download", type=Path, metavar="FOLDER_OR_ZIP", help="the files that “My work” saved"
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path(),
        metavar="RESULTS",
        help="write NAME-marks.csv and NAME-report.html here (default: the current folder)",
    )
    _add_lessons(parser, "mark the questions in your own notebooks, which are run to find them")


def _add_shared_options(parser: argparse.ArgumentParser, usual_port: int) -> None:
    # With no defaults here, an option typed before `lab` is not reset by the second parser.
    parser.add_argument(
        "--port",
        type=_between(0, 65535, int),
        default=argparse.SUPPRESS,
        metavar="N",
        help=f"listen on this port (default: {usual_port}, or the next that is free)",
    )
    parser.add_argument(
        "--no-browser", action="store_true", default=argparse.SUPPRESS, help="open no browser"
    )
    _add_lessons(parser, "use the notebooks in this folder, not curvlab's own")


def _add_lessons(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("--lessons", type=Path, default=argparse.SUPPRESS, metavar="DIR", help=help)


def _between(least: float, most: float, kind: Callable[[str], float]) -> Callable[[str], float]:
    def read(text: str) -> float:
        with suppress(ValueError):
            if least <= kind(text) <= most:
                return kind(text)
        noun = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"needs {noun} from {least} to {most}, not {text!r}")

    return read


def _base_url(text: str) -> network.BaseUrl:
    try:
        return network.BaseUrl.read(text)
    except ValueError as problem:
        raise argparse.ArgumentTypeError(f"{problem}: {text!r}") from None


def _not_blank(text: str) -> str:
    # An unset shell variable must not open the server to everybody.
    if not text.strip():
        raise argparse.ArgumentTypeError("is empty")
    return text
