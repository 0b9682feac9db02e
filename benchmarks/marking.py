"""Marking grows with the class, and no faster. No two students give the same text or settings."""

import contextlib
import io
import tempfile
import time
from pathlib import Path

from support.work import simulated_student

from curvlab.hosts.cli import main


def _seconds(students):
    with tempfile.TemporaryDirectory() as folder:
        for number in range(students):
            Path(folder, f"work ({number}).json").write_bytes(simulated_student(number)[0])
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            start = time.perf_counter()
            status = main(["mark", folder, "--out", folder])
            seconds = time.perf_counter() - start
        assert status == 0
        (sheet,) = Path(folder).glob("*.csv")
        assert len(sheet.read_bytes().splitlines()) == students + 1
        return seconds


def rows():
    _seconds(2)  # the imports, which would flatter the ratio
    few, many = _seconds(40), _seconds(400)
    yield "Marking 400 students, against 40", many, few, "s", many / few, "≤", 11
