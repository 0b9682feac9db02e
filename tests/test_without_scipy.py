"""The mathematics works where SciPy cannot be imported, as in a browser."""

import subprocess
import sys

PROGRAM = """
import math, sys
sys.modules["scipy"] = None

import numpy as np, pytest, sympy as sp
from curvlab import Fixed, flow, objective, power, scipy_method
from curvlab.notation.vocabulary import FUNCTIONS

assert flow(power(4), 2).at(3) == pytest.approx(2 / math.e, rel=1e-9)
assert objective("|x - 1| + 3|y - x^2|").minimisers == pytest.approx(np.ones((1, 2)), abs=1e-6)

for name, function in FUNCTIONS.items():
    phi = objective(f"{name}({', '.join(['x', '2', '3'][: function.least])})")
    assert np.isfinite([phi.hessian(0.5), phi.hessian(1.5)]).any(), name
assert objective("erf(x)")(1) == pytest.approx(0.8427007929497149, rel=1e-15)

with pytest.raises(ValueError, match="loggamma needs SciPy"):
    objective(sp.loggamma(sp.Symbol("x")))(1)
with pytest.raises(ImportError, match="scipy_method needs SciPy"):
    scipy_method(Fixed(0.1))
"""


def test_the_mathematics_works_and_the_rest_says_what_it_needs():
    result = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
