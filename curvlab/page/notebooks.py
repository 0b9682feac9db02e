"""Reading an author's notebook, however it was saved."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nbformat import NotebookNode

INDEX = "00-start-here.ipynb"


class Unreadable(Exception):
    """Why a notebook cannot be read, worded for its author."""


def read(path: Path) -> "NotebookNode":
    """A valid notebook for this Python, with no outputs. Raises `Unreadable`."""
    import nbformat  # slow, and the command's --help has no need of it

    content = _as_json(path)
    if not isinstance(content, dict) or not content.keys() & {"cells", "worksheets"}:
        raise Unreadable("it is JSON, but has no cells.")
    try:
        if "worksheets" in content:
            content = nbformat.reads(json.dumps(content), as_version=4)
        cells = [_fresh_cell(cell, number) for number, cell in enumerate(content["cells"], 1)]
        metadata = content.get("metadata", {})
        language = metadata.get("kernelspec", {}).get("language") or "python"
        if "python" not in language.lower() and any(c["cell_type"] == "code" for c in cells):
            raise Unreadable(f"it is written in {language}, and lessons run Python.")
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        kept = {key: metadata[key] for key in metadata.keys() - {"widgets", "language_info"}}
        notebook = nbformat.from_dict(
            dict(nbformat=4, nbformat_minor=5, metadata=kept | {"kernelspec": kernel}, cells=cells)
        )
        nbformat.validate(notebook)
    except nbformat.ValidationError as error:
        where = [part + 1 if isinstance(part, int) else part for part in error.absolute_path]
        place = " → ".join(map(str, where)).replace("cells →", "cell")
        raise Unreadable(f"it is not a valid notebook: {place}: {error.message[:200]}.") from None
    except (AttributeError, KeyError, TypeError, ValueError):
        raise Unreadable("its cells or metadata are not laid out as a notebook's.") from None
    return notebook


def as_text(saved: bytes) -> str:
    """A notebook's bytes, in whichever encoding they were saved."""
    try:
        return saved.decode(json.detect_encoding(saved))  # UTF-8, -16 or -32, marked or not
    except UnicodeDecodeError:
        return saved.decode("cp1252")  # what Windows calls ANSI, in the West


def _as_json(path: Path) -> Any:
    try:
        text = as_text(path.read_bytes())
        if not text.strip():
            raise Unreadable("it is empty.")
        return json.loads(text)
    except OSError as error:
        raise Unreadable(f"it cannot be opened: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise Unreadable("it is not text in UTF-8, UTF-16 or cp1252.") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise Unreadable(f"its JSON is damaged at {place}: {error.msg}.") from None
    except (RecursionError, ValueError):
        raise Unreadable("its JSON is nested too deeply, or holds too long a number.") from None


def _fresh_cell(cell: dict[str, Any], number: int) -> dict[str, Any]:
    """What a page uses of a cell. Editors differ over the rest, which must not stop a lesson."""
    kind = cell.get("cell_type")
    if kind not in ("markdown", "code", "raw"):
        raise Unreadable(f"cell {number} has the type {kind!r}, not 'markdown', 'code' or 'raw'.")
    try:
        source = re.sub(r"\r\n?", "\n", "".join(cell["source"]))
        source.encode()  # JSON can hold half of a surrogate pair, and a page cannot
    except (KeyError, TypeError, UnicodeError):
        raise Unreadable(f"the source of cell {number} is not text.") from None
    fresh = {"id": f"cell-{number}", "cell_type": kind, "source": source}
    fresh |= {"metadata": cell.get("metadata", {})}
    if kind == "code":
        return fresh | {"outputs": [], "execution_count": None}
    return fresh | {"attachments": cell.get("attachments") or {}}


def in_folder(folder: Path) -> list[str]:
    """The lessons in `folder`: the index, then by name, with 2 before 10. Subfolders hold none."""
    found = (path for path in folder.glob("[!.]*") if path.suffix.lower() == ".ipynb")
    return sorted((path.name for path in found if not path.is_dir()), key=_place)


def _place(name: str) -> tuple[Any, ...]:
    parts = re.split(r"(\d+)", name.casefold().removesuffix(".ipynb"))
    by_number = [int(part) if i % 2 else part for i, part in enumerate(parts)]
    return name.casefold() != INDEX, by_number, name
