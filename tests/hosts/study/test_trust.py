"""Which copies Jupyter is told to trust."""

from nbformat.sign import MemorySignatureStore, NotebookNotary
from support.servers import write_notebook

from curvlab.hosts.study import copy_lessons, trust


def test_only_what_is_as_handed_out_is_signed(tmp_path):
    source, folder = tmp_path / "source", tmp_path / "copy"
    source.mkdir()
    names = ["same.ipynb", "edited.ipynb", "foreign.ipynb"]
    for name in names[:2]:
        write_notebook(source / name, "1")
    copy_lessons.copy(source, folder)
    for name in names[1:]:
        write_notebook(folder / name, "2")
    copy_lessons.copy(source, folder)
    notary = NotebookNotary(secret=b"for tests", store_factory=MemorySignatureStore)
    trust.sign_copies(source, folder, notary)
    assert [trust.is_trusted(folder / name, notary) for name in names] == [True, False, False]
