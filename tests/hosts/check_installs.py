"""Install curvlab as its users do, in a new environment, and work its first lesson in Chromium.

    python tests/hosts/check_installs.py wheel git binder [--python PYTHON]

Each route takes minutes and needs a package index, so pytest does not run this. All three start
from the last commit. `binder` replays Binder's steps, and needs bash and the Python of
binder/runtime.txt.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from support.browser import chromium, new_page, open_lesson, run_in_jupyterlab, wait_for_lab
from support.labs import pixels
from support.servers import INDEX, ROOT, voila, voila_extension, wait_until

# What repo2docker 2026.4 has installed before it reads binder/.
BINDER_IMAGE = [
    "ipykernel==7.0.1",
    "ipywidgets==8.1.7",
    "jupyter-offlinenotebook==0.3.2",
    "jupyter-resource-usage==1.2.0",
    "jupyter-server==2.17.0",
    "jupyterhub==5.4.0",
    "jupyterlab==4.4.9",
    "notebook==7.4.7",
]


class Environment:
    def __init__(self, python, folder):
        self.clone = folder / "clone"
        self.scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        subprocess.run(["git", "clone", "--quiet", ROOT, self.clone], check=True)
        self.run(python, "-m", "venv", folder / "venv")

    def run(self, *arguments):
        path = os.pathsep.join([str(self.scripts), os.environ["PATH"]])
        subprocess.run(arguments, cwd=self.clone, env=os.environ | {"PATH": path}, check=True)

    def pip(self, *arguments):
        self.run(self.scripts / "python", "-m", "pip", "--quiet", *arguments)


def from_wheel(environment):
    environment.pip("wheel", "--no-deps", "--wheel-dir", "dist", ".")
    environment.pip("install", *environment.clone.glob("dist/*.whl"))
    check_command(environment)


def from_git(environment):
    environment.pip("install", f"git+{ROOT.as_uri()}")
    check_command(environment)


def as_binder(environment):
    environment.pip("install", *BINDER_IMAGE)
    environment.pip("install", "-r", "binder/requirements.txt")
    environment.run("binder/postBuild")
    environment.pip("check")
    python = environment.scripts / "python"
    with voila_extension(environment.clone, python=python, enable=False) as server:
        check_lesson(open_lesson, server.lesson(f"lessons/{INDEX}"))
        server.route = "lab/tree/"
        check_lesson(run_in_jupyterlab, server.lesson(f"lessons/{INDEX}"))


def check_command(environment):
    with voila(command=[environment.scripts / "curvlab"]) as server:
        check_lesson(open_lesson, server.url)


def check_lesson(open_page, url):
    with chromium() as browser, new_page(browser) as page:
        open_page(page, url)
        lab = wait_for_lab(page)
        before = pixels(lab)
        lab.get_by_role("slider").first.press("ArrowLeft")
        wait_until(lambda: pixels(lab) != before, 30, "a new picture")
        page.locator("math").first.wait_for(state="attached")


def main():
    routes = {"wheel": from_wheel, "git": from_git, "binder": as_binder}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("routes", nargs="+", choices=routes)
    parser.add_argument("--python", default=sys.executable)
    options = parser.parse_args()
    os.environ.pop("PYTHONPATH", None)
    for route in options.routes:
        with tempfile.TemporaryDirectory(prefix="curvlab é ") as folder:
            routes[route](Environment(options.python, Path(folder)))
        print(f"{route}: the lesson works with {options.python}")


if __name__ == "__main__":
    main()
