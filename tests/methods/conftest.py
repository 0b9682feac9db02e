import pytest

from curvlab.methods import curve


@pytest.fixture(params=["scipy", "numpy"])
def each_solver(request, monkeypatch):
    """Follow the flow with SciPy's solvers, and with the one that stands in for them."""
    if request.param == "numpy":
        monkeypatch.setattr(curve, "LSODA", curve.Radau)
        monkeypatch.setattr(curve, "BDF", curve.Radau)
