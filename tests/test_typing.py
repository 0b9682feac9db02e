"""What an editor and a type checker see of `cl`."""

import jedi
from mypy import api
from support.servers import ROOT

import curvlab as cl

SCRIPT = """
import curvlab as cl
run = cl.descend(cl.beale(), (1, 1), cl.Curvature())
reveal_type(run)
reveal_type(cl.Lab(cl.gallery.bowl()).runs)
cl.desend
"""


def test_mypy_knows_the_results_and_catches_a_slip(tmp_path, monkeypatch):
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    report, *_ = api.run(["--config-file", str(ROOT / "pyproject.toml"), *_script(tmp_path)])
    run, runs, slip, _ = report.splitlines()
    assert run.endswith('"curvlab.methods.results.Run"')
    assert runs.endswith('str, curvlab.methods.results.Run]"')
    assert 'no attribute "desend"; maybe "descend"' in slip


def _script(folder):
    (folder / "mine.py").write_text(SCRIPT)
    return [str(folder / "mine.py"), "--cache-dir", str(ROOT / ".mypy_cache")]


def test_an_editor_completes_every_name_and_shows_signatures(tmp_path, monkeypatch):
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))

    def editing(text):
        return jedi.Script(f"import curvlab as cl\n{text}", project=jedi.Project(ROOT))

    assert {found.name for found in editing("cl.").complete()} >= set(cl.__all__)
    (signature,) = editing("cl.descend(").get_signatures()
    assert [argument.name for argument in signature.params][:3] == ["phi", "x0", "rule"]
