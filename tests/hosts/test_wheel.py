"""What an installation holds. check_installs.py goes further, and takes minutes."""

import zipfile

from hatchling.builders.wheel import WheelBuilder
from support.servers import INDEX, LESSONS, ROOT


def test_the_wheel_holds_the_lessons_and_the_pages_files(tmp_path):
    (path,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(path) as wheel:
        shipped = set(wheel.namelist())
    lessons = {f"curvlab/lessons/{path.name}" for path in LESSONS.glob("*.ipynb")}
    package = {
        path.relative_to(ROOT).as_posix()
        for path in (ROOT / "curvlab").rglob("*.*")
        if "__pycache__" not in path.parts
    }
    assert f"curvlab/lessons/{INDEX}" in lessons
    for name in ("index", "lesson"):
        assert f"curvlab/hosts/share/voila/templates/curvlab/{name}.html.j2" in package
    assert shipped >= lessons | package
    assert [name for name in shipped if ".ipynb_checkpoints" in name] == []
