"""Fetching the pinned packages that a site is made of, through npm and pip."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from curvlab.hosts import Refusal

# By file name: what to ask npm or pip for, and the SHA-256 that the file must have.
PINS: dict[str, list[str]] = json.loads(Path(__file__).with_suffix(".json").read_bytes())
OLDEST_NODE = 18
_PIP = "download --no-deps --only-binary=:all: --platform pyemscripten_2026_0_wasm32"
_GET_NODE = "Get it from https://nodejs.org, or as the packages nodejs and npm of your system."


def find_node() -> str:
    """The program that runs Pyodide at build time."""
    if not (node := shutil.which("node")):
        raise Refusal(f"building a site needs Node.js, which is not installed. {_GET_NODE}")
    version = subprocess.run([node, "--version"], capture_output=True, text=True).stdout.strip()
    if not (major := re.match(r"v(\d+)", version)) or int(major[1]) < OLDEST_NODE:
        raise Refusal(f"Node.js {version} is too old: {OLDEST_NODE} is needed. {_GET_NODE}")
    return node


def download(folder: Path) -> None:
    """Put every pinned file in `folder`. One that is there and whole is not fetched again."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, (package, _) in PINS.items():
        if _is_whole(folder / name):
            continue
        print(f"Downloading {package}")
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            result = subprocess.run(_command(name), cwd=scratch, capture_output=True, text=True)
            if result.returncode:
                cause = "\n".join(result.stderr.strip().splitlines()[-3:])
                raise Refusal(f"{package} could not be downloaded. Is the network up?\n{cause}")
            if not _is_whole(Path(scratch, name)):
                raise Refusal(f"{package} does not have its pinned checksum, so it was not used.")
            Path(scratch, name).replace(folder / name)


def contents(folder: Path, kind: str) -> Iterator[tuple[str, bytes]]:
    """The files in the pinned archives whose names match the pattern `kind`, by their paths."""
    for archive in (folder / name for name in PINS if Path(name).match(kind)):
        if archive.suffix == ".whl":
            with zipfile.ZipFile(archive) as wheel:
                yield from ((name, wheel.read(name)) for name in wheel.namelist())
            continue
        with tarfile.open(archive) as package:
            for member in package:
                if file := package.extractfile(member):
                    yield member.name.removeprefix("package/"), file.read()


def licences(folder: Path) -> Iterator[str]:
    """Each package's name, with the licence texts that it ships or else the one that it names."""
    for name, (package, _) in PINS.items():
        files = dict(contents(folder, name))
        texts = [files[path].decode(errors="replace") for path in files if _is_licence(path)]
        if facts := json.loads(files.get("package.json", b"{}")):
            home = facts.get("homepage") or facts["repository"]["url"]
            texts.insert(0, f"Licence: {facts['license']}. Its text and source code: {home}")
        yield "\n\n".join([package, *texts])


def _is_licence(path: str) -> bool:
    return bool(re.search(r"(?i)licen[cs]e|copying", path)) and "labextension" not in path


def _is_whole(file: Path) -> bool:
    return file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() == PINS[file.name][1]


def _command(name: str) -> list[str]:
    package = PINS[name][0]
    if name.endswith(".whl"):
        return [sys.executable, "-m", "pip", *_PIP.split(), "--python-version=3.14", package]
    if not (npm := shutil.which("npm")):
        raise Refusal(f"building a site needs npm, which is not installed. {_GET_NODE}")
    return [npm, "pack", "--silent", package]
