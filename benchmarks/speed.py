"""Measure curvlab against baselines in the same run, and print a Markdown table.

python benchmarks/speed.py [numerics] [libraries] [marking] [drawing] [memory]
"""

import argparse
import importlib
import os
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))
# As in the course's kernels. Waking a second BLAS thread would time the scheduler.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from support.browser import chromium

PARTS = ("numerics", "libraries", "marking", "drawing", "memory")


def measurements(part):
    rows = importlib.import_module(part).rows
    if part in ("numerics", "libraries", "marking"):
        yield from rows()
        return
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        yield from rows(browser, Path(folder))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parts = parser.parse_args().parts or PARTS
    for unknown in set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown!r}")
    print("| Measure | curvlab | Baseline | Ratio | Target | Met |\n|---|--:|--:|--:|--:|---|")
    for part in parts:
        for name, ours, baseline, unit, ratio, sense, target in measurements(part):
            met = "yes" if (ratio >= target if sense == "≥" else ratio <= target) else "**no**"
            figures = " | ".join(f"{x:,.{int(x < 100)}f} {unit}" for x in (ours, baseline))
            print(f"| {name} | {figures} | {ratio:.3g} | {sense} {target} | {met} |", flush=True)


if __name__ == "__main__":
    main()
