"""Everything that decides what a lab shows, as one checked, immutable value."""

import difflib
import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, make_dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from curvlab._util import checks
from curvlab.experiments.planes import Plane, default_plane, planes_of
from curvlab.experiments.registry import PAPER_METHODS, RIVALS, TUNINGS
from curvlab.methods.custom import as_rule
from curvlab.methods.run import check_single
from curvlab.methods.schemes import SCHEMES
from curvlab.objectives.base import Objective, View, check_array, check_point
from curvlab.objectives.given import as_objective

ESTIMATES = ("gradient", "value", "exact", "previous")
METRICS = ("gradient", "distance", "gap", "step")
CLOCKS = ("n", "t", "evaluations")
ZOOMABLE = ("time", "history")
MAX_STEPS = 5000
MAX_RULES = 4


_Tunings: Any = make_dataclass(
    "_Tunings",
    [(name, float, field(default=tuning.default)) for name, tuning in TUNINGS.items()],
    frozen=True,
    eq=False,
    kw_only=True,
)


@dataclass(frozen=True, eq=False)
class Settings(_Tunings):
    """Make one with `Settings.of`, and the next with `changed`. docs/api.md lists the fields."""

    phi: Objective
    x0: tuple[float, ...]
    h: float
    p: float
    eps: float
    lam: float
    first_step: float | None
    max_iter: int
    t_end: float
    plane: str | None
    estimate: str = "gradient"
    tol: float = 1e-8
    rules: Mapping[str, tuple[Any, str]] = field(default_factory=dict)
    methods: tuple[str, ...] = ("explicit", "implicit", "bb", "flow")
    metric: str = "gradient"
    clock: str = "n"
    bound: bool = False
    target: tuple[float, ...] | None = None
    view: View | None = None
    zoom: Mapping[str, View] = field(default_factory=dict)
    marks: Mapping[str, View] = field(default_factory=dict)  # points in the picture, by label
    crop: View | None = None  # in place of the automatic one, until that would change
    framed_for: "Settings | None" = None  # those that the picture was cropped for, if not these

    @classmethod
    def of(cls, phi: Any, /, **changes: Any) -> "Settings":
        """The objective's own settings, with these changes."""
        return replace(cls(**_defaults_of(phi)).changed(**changes), framed_for=None)

    def changed(self, /, **changes: Any) -> "Settings":
        """A checked copy. A new `phi` brings its own start, view and step settings.

        A parameter of φ may be named directly, or inside `parameters`.
        """
        new = self
        if changes.get("phi", self.phi) is not self.phi:
            new = replace(new, **_defaults_of(changes["phi"]))
        parameters = dict(checks.mapping("parameters", changes.get("parameters", {})))
        for name in changes.keys() - {*NAMES, "parameters", "crop"}:
            if name not in new.phi.parameters:
                raise TypeError(_unknown(name, [*NAMES, *new.phi.parameters]))
            parameters[name] = changes[name]
        if parameters and not _same(parameters, new.parameters):
            new = replace(new, phi=new.phi.with_parameters(**parameters))
        if isinstance(changes.get("eps"), str):
            changes["estimate"] = checks.choice("eps", changes.pop("eps"), ["previous"])
        if "rules" in changes:
            rules = _rules(changes["rules"])
            kept = [name for name in new.methods if name not in {*new.rules, *rules}]
            new = replace(new, rules=rules, methods=(*kept, *rules))
        checked = {name: _CHECKS[name](changes[name], new) for name in _CHECKS if name in changes}
        altered = {name: value for name, value in checked.items() if value != getattr(new, name)}
        if altered.keys() & {"metric", "clock", "t_end", "max_iter"}:
            altered["zoom"] = checked.get("zoom", {})
        if "plane" in altered:
            altered |= {"view": checked.get("view"), "marks": checked.get("marks", {})}
        new = replace(new, **altered) if altered else new
        if new.clock == "evaluations" and "history" in new.zoom:
            checks.number("The left of a zoom on a log axis", new.zoom["history"][0][0], above=0)
        if new is self:
            return self
        if "phi" in changes or altered.keys() & {"x0", "plane", "marks", "crop"}:
            return replace(new, framed_for=None, crop=checked.get("crop"))
        return new.in_frame_of(self)

    def kept_for(self, phi: Objective) -> dict[str, Any]:
        """The changes that bring in `phi`, an edit of this function, and keep all that applies."""
        lost = {"rules", "target", "marks"}  # the rules stay anyway; the others were about φ
        start = self.x0
        if phi.dim != self.phi.dim:
            lost |= {"plane", "view", "zoom"}
            known = dict(zip(self.phi.variables, self.x0, strict=True))
            start = tuple(map(known.get, phi.variables, phi.start))
        kept = {name: getattr(self, name) for name in NAMES if name not in lost}
        return kept | {"phi": phi, "x0": start if np.isfinite(phi(start)) else phi.start}

    def in_frame_of(self, other: "Settings") -> "Settings":
        """These settings, with the picture cropped as it is for `other`."""
        return replace(self, framed_for=other.framed_for or other)

    def differences(self, other: "Settings") -> set[str]:
        """The names of the fields that differ."""
        return {name for name in NAMES if getattr(self, name) != getattr(other, name)}

    @property
    def parameters(self) -> dict[str, float]:
        """The values of the parameters of φ."""
        return {name: parameter.value for name, parameter in self.phi.parameters.items()}

    @property
    def rivals(self) -> list[str]:
        """The rivals on offer. A rule of one's own, called "newton" say, takes that one's place."""
        return [name for name in RIVALS if name not in self.rules]

    @property
    def offered(self) -> tuple[str, ...]:
        """All the methods that can be switched on."""
        return (*PAPER_METHODS, *self.rivals, *self.rules)

    @property
    def keeps_time(self) -> bool:
        """Whether x is drawn against t = nh. With no flow to compare, steps are plainer."""
        return "flow" in self.methods or self.clock == "t"

    @cached_property
    def slice(self) -> Plane:
        """The plane on show, if φ has more than one variable."""
        return planes_of(self.phi)[str(self.plane)]


_OWN = (entry.name for entry in fields(Settings) if entry.name not in TUNINGS)
NAMES = (*(name for name in _OWN if name not in ("crop", "framed_for")), *TUNINGS)


def _defaults_of(phi: Any) -> dict[str, Any]:
    phi = as_objective(phi)
    fresh = {"phi": phi, "x0": phi.start, "plane": default_plane(phi)}
    fresh |= {name: phi.defaults.lam for name, tuning in TUNINGS.items() if tuning.default is None}
    return fresh | asdict(phi.defaults) | {"target": None, "view": None, "zoom": {}, "marks": {}}


def _same(given: Mapping[str, Any], current: Mapping[str, float]) -> bool:
    return all(checks.number(name, value) == current.get(name) for name, value in given.items())


def _unknown(name: str, known: list[str]) -> str:
    close = difflib.get_close_matches(name, known, n=1)
    return f"{reprlib.repr(name)} is not a setting." + (f" Try {close[0]}." if close else "")


def _rules(given: Any) -> dict[str, tuple[Any, str]]:
    """A function, or names with a rule or a (rule, scheme) each."""
    if callable(given):
        name = getattr(given, "__name__", type(given).__name__)
        given = {name if name.isidentifier() and name not in PAPER_METHODS else "mine": given}
    checks.count("The number of rules", len(checks.mapping("rules", given)), most=MAX_RULES)
    rules = {}
    for name, entry in given.items():
        if name in PAPER_METHODS or not isinstance(name, str):
            raise ValueError(f"rules: {name!r} is the name of a built-in method, or no text.")
        rule, scheme = (
            entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, "explicit")
        )
        check_single(as_rule(rule)).check_scheme(checks.choice("scheme", scheme, SCHEMES))
        rules[name] = rule, scheme
    return rules


def _methods(given: Any, settings: Settings) -> tuple[str, ...]:
    known = settings.offered
    names = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    chosen = {checks.choice("methods", name, known) for name in names}
    return tuple(name for name in known if name in chosen)


def _limits(name: str, given: Any, rows: Iterable[int] = (2,)) -> View:
    sides = np.atleast_2d(check_array(name, given))
    if sides.ndim != 2 or sides.shape[1] != 2 or len(sides) not in rows:
        raise ValueError(f"{name} must hold (low, high) for each axis, such as -2 2; -1 3.")
    low, high = sides.T
    if np.abs(sides).max() > 1e300 or not (high - low > 1e-12 * np.abs(high) + 1e-300).all():
        raise ValueError(f"{name} must have each low clearly below its high, within ±1e300.")
    return tuple(zip(low.tolist(), high.tolist(), strict=True))


def _view(given: Any, settings: Settings, name: str = "view") -> View:
    """In one dimension the range of x is enough; in a plane, one range serves both axes."""
    view = _limits(name, given, (1, 2))
    return view * 2 if len(view) == 1 and settings.phi.dim > 1 else view


def _zoom(given: Any, _: Settings) -> dict[str, View]:
    zoom = {
        checks.choice("zoom", panel, ZOOMABLE): _limits("zoom", limits)
        for panel, limits in checks.mapping("zoom", given).items()
    }
    if "history" in zoom:
        checks.number("The bottom of a zoom on a log axis", zoom["history"][1][0], above=0)
    return zoom


def _marks(given: Any, settings: Settings) -> dict[str, View]:
    """In one dimension a point may be just its x, and then lies on the graph."""
    marks = {}
    for label, where in checks.mapping("marks", given).items():
        name, phi = f"marks[{label!r}]", settings.phi
        points = check_array(name, where)
        if phi.dim == 1 and points.size == 1:
            points = checks.finite_array(name, [points.item(), float(phi(points.item()))])
        if points.ndim not in (1, 2) or points.shape[-1] != 2 or not points.size:
            raise ValueError(f"{name} must be a point in the picture, or a list of them.")
        marks[str(label)] = tuple(map(tuple, np.atleast_2d(points).tolist()))
    return marks


def _plane(given: Any, settings: Settings) -> str | None:
    if settings.phi.dim == 1:
        if given is not None:
            raise ValueError("plane needs a function of two or more variables.")
        return None
    name = given.replace(" ", "") if isinstance(given, str) else given
    return checks.choice("plane", name, planes_of(settings.phi))


def _flag(given: Any, _: Settings) -> bool:
    if not isinstance(given, bool | np.bool_):
        raise TypeError(f"bound must be True or False, not {reprlib.repr(given)}.")
    return bool(given)


Check = Callable[[Any, Settings], Any]


def _point(name: str) -> Check:
    return lambda given, settings: tuple(check_point(name, given, settings.phi.dim).tolist())


def _positive(name: str) -> Check:
    return lambda given, _: checks.number(name, given, above=0)


def _tuning(name: str) -> Check:
    return lambda given, _: TUNINGS[name].check(name, given)


def _optional(check: Check) -> Check:
    return lambda given, settings: None if given is None else check(given, settings)


_CHECKS: dict[str, Check] = {
    "x0": _point("x0"),
    "h": _positive("h"),
    "p": lambda given, _: checks.number("p", given),
    "eps": _positive("eps"),
    "lam": _positive("lam"),
    "first_step": _optional(_positive("first_step")),
    "max_iter": lambda given, _: checks.count("max_iter", given, least=1, most=MAX_STEPS),
    "t_end": _positive("t_end"),
    "plane": _plane,
    "estimate": lambda given, _: checks.choice("estimate", given, ESTIMATES),
    "tol": lambda given, _: checks.number("tol", given, least=0),
    "methods": _methods,
    "metric": lambda given, _: checks.choice("metric", given, METRICS),
    "clock": lambda given, _: checks.choice("clock", given, CLOCKS),
    "bound": _flag,
    "target": _optional(_point("target")),
    "view": _optional(_view),
    "crop": _optional(lambda given, settings: _view(given, settings, "crop")),
    "zoom": _zoom,
    "marks": _marks,
    **{name: _tuning(name) for name in TUNINGS},
}
