"""A student's copy of the lessons."""

import errno
import hashlib
import json
import os
from pathlib import Path

import nbformat
import pytest
from support.servers import LESSONS, code, markdown, write_notebook

from curvlab.hosts import Refusal
from curvlab.hosts.study import copy_lessons, lesson_versions

DATA = Path(__file__).parents[2] / "data"
QUADRATICS = "05-quadratics.ipynb"


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "shipped"
    for name in ["a.ipynb", "b.ipynb", "img/c.png", ".ipynb_checkpoints/a.ipynb"]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("first edition")
    return folder


@pytest.fixture
def target(tmp_path):
    return tmp_path / "mes leçons" / "été 1"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".curvlab.json")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_first_copy_takes_all_but_hidden_files(source, target):
    assert "Copied 3 files." in copy_lessons.copy(source, target)
    assert contents(target) == dict.fromkeys(["a.ipynb", "b.ipynb", "img/c.png"], "first edition")
    assert copy_lessons.copy(source, target) == f"Your lessons are in {target}"


def test_an_edit_is_kept_and_a_deleted_lesson_comes_back(source, target):
    copy_lessons.copy(source, target)
    (target / "a.ipynb").write_text("mine")
    (target / "b.ipynb").unlink()
    report = copy_lessons.copy(source, target)
    assert report.splitlines()[1:] == ["  Copied 1 file.", "  Kept your a.ipynb."]
    assert contents(target)["a.ipynb"] == "mine"
    assert contents(target)["b.ipynb"] == "first edition"


def test_upgrades_replace_only_what_was_not_edited(source, target):
    copy_lessons.copy(source, target)
    (target / "a.ipynb").write_text("mine")
    for edition in ["second edition", "third edition"]:
        (source / "a.ipynb").write_text(edition)
        (source / "b.ipynb").write_text(edition)
        report = copy_lessons.copy(source, target)
        assert "Updated 1 file." in report
        assert "Kept your a.ipynb. To get the new edition" in report
        assert contents(target)["a.ipynb"] == "mine"
        assert contents(target)["b.ipynb"] == edition


@pytest.mark.parametrize("record", [None, b"", b"[1]", b"\xff\xfe{", b'{"a.ipynb": 3}'])
def test_without_a_sound_record_nothing_is_overwritten(source, target, record):
    target.mkdir(parents=True)
    (target / "a.ipynb").write_text("mine")
    if record is not None:
        (target / ".curvlab.json").write_bytes(record)
    assert "Kept your a.ipynb" in copy_lessons.copy(source, target)
    assert contents(target)["a.ipynb"] == "mine"


def test_a_full_disk_leaves_the_old_file_whole(source, target, monkeypatch):
    copy_lessons.copy(source, target)
    (source / "a.ipynb").write_text("second edition")
    before = contents(target)

    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(Refusal, match="No space left"):
        copy_lessons.copy(source, target)
    assert contents(target) == before


@pytest.mark.parametrize("inside", ["", "copy"])
def test_the_originals_are_never_the_copy(source, inside):
    with pytest.raises(Refusal, match="own folder"):
        copy_lessons.copy(source, source / inside)


def sources(path):
    return [cell.source for cell in nbformat.read(path, 4).cells]


def run_and_save(path, *added):
    """What JupyterLab does by itself, down to the blank cell that a last Shift+Enter adds."""
    notebook = nbformat.read(path, 4)
    notebook.metadata.language_info = {"name": "python", "version": "3.13.1"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.execution_count, cell.metadata.scrolled = 7, True
            cell.outputs = [nbformat.v4.new_output("stream", text="ran")]
    notebook.cells += [*added, code("")]
    path.write_text(json.dumps(notebook), encoding="utf-8")


def hand_out_as_released(target, files):
    """Version 0.1.0 copied each file as it was, and recorded the SHA-256 of its bytes."""
    target.mkdir(parents=True)
    for name, content in files.items():
        (target / name).write_bytes(content)
    record = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    (target / ".curvlab.json").write_text(json.dumps(record))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_copy_has_no_checks_and_no_advice_on_starting(source, target, encoding):
    advice = markdown("Run All", "jupyter-only", "how-to-start")
    cells = advice, markdown("été"), code("assert 691", "check"), code("mine", "jupyter-only")
    path = write_notebook(source / "a.ipynb", *cells)
    path.write_bytes(original := path.read_text(encoding="utf-8").encode(encoding))
    copy_lessons.copy(source, target)
    assert sources(target / "a.ipynb") == ["été", "mine"]
    assert path.read_bytes() == original


def test_running_and_saving_is_no_edit(source, target):
    write_notebook(source / "a.ipynb", "first")
    copy_lessons.copy(source, target)
    run_and_save(target / "a.ipynb")
    saved = (target / "a.ipynb").read_bytes()
    assert copy_lessons.copy(source, target) == f"Your lessons are in {target}"
    assert (target / "a.ipynb").read_bytes() == saved
    write_notebook(source / "a.ipynb", "second")
    assert "Updated 1 file." in copy_lessons.copy(source, target)
    assert sources(target / "a.ipynb") == ["second"]


@pytest.mark.parametrize("saved", [False, True])
def test_an_untouched_released_lesson_is_upgraded(target, saved):
    hand_out_as_released(target, {QUADRATICS: (DATA / "quadratics-0.1.0.json").read_bytes()})
    if saved:
        run_and_save(target / QUADRATICS)
    assert "Updated 1 file." in copy_lessons.copy(LESSONS, target)
    shipped = nbformat.read(LESSONS / QUADRATICS, 4).cells
    assert sources(target / QUADRATICS) == [
        cell.source
        for cell in shipped
        if not {"check", "how-to-start"} & set(cell.metadata.get("tags", []))
    ]


@pytest.mark.parametrize("edit", ["note", "solution", "in a check", "deletion"])
def test_a_released_lesson_that_was_written_in_stays_as_it_is(target, edit):
    released = (DATA / "quadratics-0.1.0.json").read_bytes()
    hand_out_as_released(target, {QUADRATICS: released})
    notebook = json.loads(released)
    cells = {cell["id"]: cell for cell in notebook["cells"]}
    if edit == "note":
        notebook["cells"].append(markdown("Ask about this."))
    elif edit == "deletion":
        notebook["cells"].remove(cells["cell-3"])
    else:
        cells["cell-22" if edit == "solution" else "cell-12"]["source"].append("  # mine")
    (target / QUADRATICS).write_bytes(mine := json.dumps(notebook).encode())
    for _ in range(2):
        assert f"Kept your {QUADRATICS}. To get the new" in copy_lessons.copy(LESSONS, target)
        assert (target / QUADRATICS).read_bytes() == mine


def test_every_released_cell_is_known():
    lessons = json.loads((DATA / "released/lesson-code.json").read_text(encoding="utf-8"))
    for name, cells in lessons.items():
        known = lesson_versions.released()[f"{name.removesuffix('.ipynb')}.ipynb"].cells
        assert {lesson_versions.cell_digest(code(cell)) for cell in cells} <= set(known)


@pytest.mark.parametrize("revised", [False, True])
def test_an_authors_lesson_from_the_released_command_is_upgraded_too(source, target, revised):
    first = write_notebook(source / "a.ipynb", "first", code("assert 1", "check")).read_bytes()
    hand_out_as_released(target, {"a.ipynb": first})
    run_and_save(target / "a.ipynb")
    if revised:  # then only Jupyter's checkpoint tells what was handed out
        write_notebook(source / "a.ipynb", "second")
        (target / ".ipynb_checkpoints").mkdir()
        (target / ".ipynb_checkpoints/a-checkpoint.ipynb").write_bytes(first)
    copy_lessons.copy(source, target)
    assert sources(target / "a.ipynb") == ["second" if revised else "first"]


def test_an_authors_answers_stay_behind(source, target):
    write_notebook(source / "a.ipynb", markdown("[Start here](starter.py)"), "import answers")
    for name in ["answers.py", "edited.py", "starter.py", "img/key.py", "my-work-shipped.json"]:
        (source / name).write_text("secret")
    hand_out_as_released(target, {"answers.py": b"older secret", "edited.py": b"secret"})
    (target / "edited.py").write_text("mine")
    copy_lessons.copy(source, target)
    assert set(contents(target)) == {"a.ipynb", "b.ipynb", "img/c.png", "starter.py", "edited.py"}
    assert contents(target)["edited.py"] == "mine"
