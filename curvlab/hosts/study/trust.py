"""Jupyter's trust in a notebook, without which none of it is run for the student."""

from pathlib import Path

from nbformat.sign import NotebookNotary

from curvlab.hosts.study import lesson_versions


def sign_copies(source: Path, folder: Path, notary: NotebookNotary) -> None:
    """Sign the copies that are exactly as handed out. Nothing else is known to be harmless."""
    for name in lesson_versions.read_record(folder):
        original, copy = source / name, folder / name
        if not (name.lower().endswith(".ipynb") and original.is_file() and copy.is_file()):
            continue
        content = copy.read_bytes()
        notebook = lesson_versions.as_notebook(name, content)
        if notebook and content == lesson_versions.for_student(name, original.read_bytes()):
            notary.sign(notebook)


def is_trusted(path: Path, notary: NotebookNotary) -> bool:
    notebook = lesson_versions.as_notebook(path.name, path.read_bytes()) if path.is_file() else None
    return notebook is not None and notary.check_signature(notebook)
