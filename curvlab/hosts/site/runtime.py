"""The files that run Python and widgets in a browser. They are the same for every course."""

import hashlib
import io
import json
import re
import shutil
import subprocess
import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from curvlab.hosts import Refusal
from curvlab.hosts.site import third_party

_HERE = Path(__file__).parent
# Tests, type stubs, C headers and build tools, and the parts of sympy that no optimiser needs.
_UNUSED = re.compile(
    r"(^|/)(tests|benchmarks|_pyinstaller|f2py|include|_examples|[\w.-]+\.data|\w+extension)/"
    r"|\.(pyi|pxd|h|a|pc|ini|g4|pyx)$|\.dist-info/(?!METADATA)"
    r"|^sympy/(stats|vector|holonomic|categories|diffgeom|liealgebras|crypto|parsing/\w+)/"
    r"|^sympy/physics/(?!units/)\w+/|^(_pyrepl|xmlrpc|wsgiref)/|^numpy/_core/_(simd|umath_tests)"
)


class Runtime:
    """A folder in the cache. `site/` there is what a site gets, and the rest is for Node."""

    def __init__(self, cache: Path) -> None:
        self._node = third_party.find_node()
        recipe = (_HERE / name for name in ("third_party.json", "runtime.py", "in_node.py"))
        edition = hashlib.sha256(b"".join(file.read_bytes() for file in recipe)).hexdigest()[:12]
        self.folder = cache / edition
        if self._is_whole():
            return
        third_party.download(downloads := cache / "downloads")
        print("Compiling Python's packages for the browser. This is done once.")
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            self.folder = Path(scratch, "runtime")
            self._assemble(downloads)
            (self.folder / "checksum").write_text(digest(files_in(self.folder)))
            shutil.rmtree(cache / edition, ignore_errors=True)
            self.folder = self.folder.replace(cache / edition)

    def run(self, function: str, mounts: Mapping[str, Path], *arguments: Any) -> Any:
        """Call a function of in_node.py under Pyodide, with these folders at these paths."""
        folders = {"/packages": self.folder / "packages", **mounts}
        job = {"function": function, "arguments": arguments, "mounts": folders}
        command = [self._node, str(_HERE / "run_in_node.mjs"), str(self.folder / "pyodide")]
        result = subprocess.run(
            command, input=json.dumps(job, default=str), capture_output=True, encoding="utf-8"
        )
        if result.returncode:
            raise Refusal(f"Python failed under Node.js:\n{result.stderr.strip()[-2000:]}")
        return json.loads(result.stdout.splitlines()[-1])

    def _is_whole(self) -> bool:
        files = files_in(self.folder)
        return files.pop("checksum", b"").decode(errors="replace") == digest(files)

    def _assemble(self, downloads: Path) -> None:
        pyodide, widgets, editor, loader, wheels = (
            dict(third_party.contents(downloads, kind))
            for kind in ("pyodide-*", "jupyter-widgets-*", "codemirror-*", "requirejs-*", "*.whl")
        )
        write_files(self.folder / "pyodide", pyodide)
        packages, standard = self.folder / "packages", self.folder / "standard"
        write_files(packages, {path: wheels[path] for path in wheels if not _UNUSED.search(path)})
        with zipfile.ZipFile(io.BytesIO(pyodide["python_stdlib.zip"])) as sources:
            sources.extractall(standard, [n for n in sources.namelist() if not _UNUSED.search(n)])
        self.run("compile_in_place", {"/standard": standard}, ["/packages", "/standard"])
        with zipfile.ZipFile(library := io.BytesIO(), "w") as archive:
            for path, content in files_in(standard).items():
                archive.writestr(zipfile.ZipInfo(path), content)
        shutil.rmtree(standard)
        lock = json.loads(pyodide["pyodide-lock.json"]) | {"packages": {}}
        interpreter = {
            "wasm": pyodide["pyodide.asm.wasm"],
            "library": library.getvalue(),
            "lock": json.dumps(lock).encode(),
            "pyodide.js": pyodide["pyodide.mjs"],
            "pyodide.asm.js": pyodide["pyodide.asm.mjs"],
        }
        scripts = {
            "loader": loader["require.js"],
            "manager": widgets["dist/libembed-amd.js"],
            "anywidget": wheels["anywidget/nbextension/index.js"],
            "editor": editor["lib/codemirror.js"] + editor["mode/python/python.js"],
            "editor.css": editor["lib/codemirror.css"],
        }
        # All in archives, since some hosts know no .mjs or .wasm, and some compress nothing.
        site = {
            "python.bin": pack(interpreter),
            "packages.bin": pack(files_in(packages)),
            "scripts.bin": pack(scripts),
        }
        write_files(self.folder / "site", site)
        notices = f"\n\n{'=' * 79}\n\n".join(third_party.licences(downloads))
        (self.folder / "licences").write_bytes(notices.encode())


def pack(files: Mapping[str, bytes]) -> bytes:
    """Deflated: the length of an index, the index of names and sizes, and then the files."""
    index = json.dumps([[name, len(content)] for name, content in files.items()]).encode()
    return zlib.compress(b"".join([len(index).to_bytes(4, "little"), index, *files.values()]), 9)


def digest(files: Mapping[str, bytes]) -> str:
    """Changes with any name or content."""
    hashes = [(name, hashlib.sha256(files[name]).hexdigest()) for name in sorted(files)]
    return hashlib.sha256(json.dumps(hashes).encode()).hexdigest()[:12]


def files_in(folder: Path) -> dict[str, bytes]:
    """By their paths below `folder`, in order."""
    found = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        if not name.endswith("/"):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
