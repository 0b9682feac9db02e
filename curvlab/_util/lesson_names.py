"""What a course and its lessons are called in a student's work."""

import unicodedata
from pathlib import Path

LONGEST_NAME = 200
COURSE_FILE = "course.txt"
UNNAMED = "notebook"  # the lesson of every notebook whose name is not known
# `curvlab lab` tells its kernels where the work is kept, and for which course.
FOLDER_VARIABLE, COURSE_VARIABLE = "CURVLAB_WORK_FOLDER", "CURVLAB_COURSE"
_SAYS_NOTHING = {"course", "lessons", "notebooks"}


def course_of(folder: Path) -> str:
    """The first line of the folder's course.txt, or else the folder's own name."""
    folder = folder.resolve()
    try:
        content = (folder / COURSE_FILE).read_bytes()
    except OSError:
        content = b""
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    name = content.decode(encoding, "replace").strip().partition("\n")[0]
    if not name:
        name = folder.parent.name if folder.name.lower() in _SAYS_NOTHING else folder.name
    return tidy(name)[:LONGEST_NAME]


def lesson_name(file_name: str) -> str:
    """The notebook's name, without its ending."""
    return unicodedata.normalize("NFC", file_name.rpartition(".")[0] or file_name)[:LONGEST_NAME]


def tidy(text: str) -> str:
    """With single blanks, and accents composed as most keyboards type them."""
    return unicodedata.normalize("NFC", " ".join(text.split()))
