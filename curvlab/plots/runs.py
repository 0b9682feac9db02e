"""Figures of results that were computed with no lab: one run, and a comparison's profile."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from curvlab._util.lanes import Array
from curvlab.experiments.registry import RIVALS
from curvlab.experiments.settings import Settings
from curvlab.experiments.step_rules import method
from curvlab.methods.labels import name_of
from curvlab.methods.results import Origin, Run
from curvlab.methods.rules import BarzilaiBorwein, Curvature, Rule
from curvlab.objectives.base import Objective, View
from curvlab.objectives.power import power
from curvlab.pictures.history import LABELS, TITLES
from curvlab.pictures.landscape import landscape_panels
from curvlab.pictures.model import Backdrop, Line, Panel, Picture
from curvlab.pictures.paths import Path
from curvlab.pictures.profile import profile_panel
from curvlab.plots.still import still

# The order in which methods take styles, once the built-in ones have taken their own.
_STYLES = "rule0", "rule1", "rule2", "rule3", *RIVALS, "fixed", "bb", "implicit", "explicit"
_REACH = 3  # how many times its own width the view may grow to hold a path


@np.errstate(all="ignore")
def run_figure(run: Run, origin: Origin | None) -> Figure:
    """The path on φ, beside the size of the gradient. A run that was pickled has lost its φ."""
    phi, label, style = None, "Run", _STYLES[0]
    if origin:
        phi, rule, scheme = origin
        label, style = name_of(rule, scheme), _look(rule, scheme) or style
    path = Path(label, style, np.arange(len(run.x), dtype=float), run.x, run)
    panels = [_landscape(phi, path)] if phi else []
    panels.append(_history(run, path))
    steps = f"{len(run.steps):,} step{'s' * (len(run.steps) != 1)}"
    line = Line(label, label, style, result=f"{run.status.value}, {steps}")
    picture = Picture(panels, [line])
    return still(picture)


def _landscape(phi: Objective, path: Path) -> Panel:
    settings = Settings.of(phi, x0=path.x[0])
    panel = landscape_panels(settings, [path], False)[0]
    if phi.dim > 1:
        points = settings.slice.project(path.x)
    else:
        points = np.c_[path.x, np.nan_to_num(phi(path.x))]
    limits = _holding(panel.backdrop.limits, points)
    return replace(panel, backdrop=replace(panel.backdrop, limits=limits))


def _holding(view: View, points: Array) -> View:
    """The view, widened for the start and for those iterates that have not run off."""
    points = np.clip(points, -1e100, 1e100)
    low, high = np.transpose(view)
    reach = _REACH * (np.maximum(high, points[0]) - np.minimum(low, points[0]))
    near = points[(abs(points - points[0]) <= reach).all(axis=1)]
    least, most = near.min(axis=0), near.max(axis=0)
    margin = (np.maximum(high, most) - np.minimum(low, least)) / 20
    low, high = (
        np.where(least <= low, least - margin, low),
        np.where(most >= high, most + margin, high),
    )
    return tuple(zip(low.tolist(), high.tolist(), strict=True))


def _history(run: Run, path: Path) -> Panel:
    seen = run.grad_norm[(run.grad_norm > 0) & (run.grad_norm < np.inf)]
    decades = np.log10(np.clip(seen if seen.size else 1.0, 1e-290, 1e290))
    low, high = 10 ** np.floor(decades.min() - 0.3), 10 ** np.ceil(decades.max() + 0.3)
    end = max(len(run.steps), 5)
    backdrop = Backdrop(
        name="history",
        limits=((-0.02 * end, 1.02 * end), (low, high)),
        labels=("step n", LABELS["gradient"]),
        title=TITLES["gradient"],
        log=(False, True),
    )
    trace = path.trace(np.c_[path.n, run.grad_norm])
    return Panel(backdrop, [trace], "The size of the gradient at each step, on a log axis.")


def profile_figure(
    tau: Array,
    shares: Mapping[str, Array],
    methods: Mapping[str, tuple[Rule, str]],
    cost: str,
    problems: int,
) -> Figure:
    """A staircase for each method: the share of problems solved within τ times the least cost."""
    looks = {name: _look(*method) for name, method in methods.items()}
    styles, lines = _styles_for(looks), []
    for name, style in styles.items():
        best, solved = (round(problems * shares[name][i]) for i in (0, -1))
        tally = f"solves {solved} of {problems}, best on {best}"
        lines.append(Line(name, name, style, result=tally))
    stairs = [(styles[name], share) for name, share in shares.items()]
    return still(Picture([profile_panel(tau, stairs, cost, max(2 * float(tau[-1]), 10))], lines))


def _look(rule: Rule, scheme: str) -> str:
    """The style that this method has in a lab, if it has one."""
    if isinstance(rule, BarzilaiBorwein):
        return "bb"
    if isinstance(rule, Curvature):
        return scheme
    defaults = Settings.of(power())
    kinds = {type(method(defaults, name)[0]): name for name in ("fixed", *RIVALS)}
    return kinds.get(type(rule), "")


def _styles_for(looks: Mapping[str, str]) -> dict[str, str]:
    """The first method with each look keeps it. The others take the styles that are left."""
    owners = {look: name for name, look in reversed(list(looks.items())) if look}
    spare = iter([style for style in _STYLES if style not in owners] + [*_STYLES] * len(looks))
    return {name: look if owners.get(look) == name else next(spare) for name, look in looks.items()}
