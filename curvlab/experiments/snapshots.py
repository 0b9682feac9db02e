"""A lab's settings as JSON, for a student's record.

Unlike a link, a snapshot returns to the lab that it came from. So it can stand for a function or
a step rule in Python, which that lab still has.
"""

import json
from contextlib import suppress
from typing import Any

from curvlab._util import checks
from curvlab.experiments.links import stored_objective
from curvlab.experiments.settings import NAMES, Settings
from curvlab.objectives.base import Objective
from curvlab.work.record import plain

_PLAIN = tuple(name for name in NAMES if name not in ("phi", "rules"))
# Work format 1 files a lab under a digest of these. Later settings have no part.
_IDENTIFYING = """x0 h p eps lam first_step max_iter t_end plane heavy_ball_lam nesterov_lam
    heavy_ball_beta nesterov_beta adam_lam adam_beta armijo_first_step armijo_shrink
    safeguarded_memory adaptive_first_step newton_h estimate tol methods metric clock bound target
    view zoom marks"""


def identity(settings: Settings) -> str:
    """The text by which a lab that opens with these settings finds its kept state."""
    data = snapshot(settings)
    values = {name: data["settings"][name] for name in sorted(_IDENTIFYING.split())}
    return json.dumps(data | {"settings": values})


def snapshot(settings: Settings) -> dict[str, Any]:
    """Every setting is in it, so that later defaults cannot change its meaning."""
    values = {name: getattr(settings, name) for name in _PLAIN}
    own = {"rules": list(settings.rules)} if settings.rules else {}
    numbers = {"parameters": settings.parameters, "settings": values}
    return plain(_function(settings.phi) | own | numbers)


def restored(data: Any, base: Settings) -> Settings:
    """The settings in a snapshot, with any Python taken from `base`. Nothing in it is trusted."""
    try:
        values = dict(checks.mapping("settings", checks.mapping("snapshot", data).get("settings")))
        for name in values:
            checks.choice("a setting", name, _PLAIN)
        if isinstance(values.get("methods"), list):
            gone = set(data.get("rules", ())) - base.rules.keys()
            values["methods"] = [name for name in values["methods"] if name not in gone]
        return base.changed(phi=_rebuilt(data, base.phi), **values)
    except (ValueError, TypeError) as problem:
        raise ValueError(f"The lab's settings could not be used: {problem}") from None


def _function(phi: Objective) -> dict[str, Any]:
    name, arguments = phi.recipe or ("python", {"name": phi.name})
    return plain({"phi": name, "arguments": dict(arguments)})


def _rebuilt(data: Any, own: Objective) -> Objective:
    """The lab's own function if that is the one, for it keeps its view and costs nothing."""
    wanted = {name: data.get(name) for name in ("phi", "arguments")}
    parameters = checks.mapping("parameters", data.get("parameters"))
    present = {name: parameter.value for name, parameter in own.parameters.items()}
    if _function(own) == wanted and parameters == present:
        return own
    if parameters and parameters.keys() == present.keys():
        with suppress(ValueError):  # another function's parameters may be out of range for this
            if _function(moved := own.with_parameters(**parameters)) == wanted:
                return moved
    if wanted["phi"] == "python":
        raise ValueError("their function was written in Python, and is not this lab's.")
    return stored_objective(wanted["phi"], checks.mapping("arguments", wanted["arguments"]))
