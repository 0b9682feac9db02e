"""Racing every method on every problem."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
import sympy as sp

from curvlab._util import checks
from curvlab._util.lanes import Array, norm
from curvlab.experiments.comparison import ELSEWHERE, SOLVED, Comparison, Entry
from curvlab.experiments.progress import progress_bar
from curvlab.methods.custom import as_rule
from curvlab.methods.engine import Descent
from curvlab.methods.labels import name_of
from curvlab.methods.results import Evaluations, Status
from curvlab.methods.rules import Rule
from curvlab.methods.run import check_limits, check_single
from curvlab.methods.schemes import SCHEMES
from curvlab.methods.verdict import Verdict, verdict_without_history
from curvlab.objectives.base import Objective
from curvlab.objectives.given import as_objective, with_start

Item = TypeVar("Item")
Problem = tuple[Objective, Array]
Method = tuple[Rule, str]


class Finish(NamedTuple):
    """The end of a run. Its iterates are not kept, so memory does not grow with the steps."""

    x: Array
    value: float
    grad_norm: float
    steps: int
    evaluations: Evaluations
    verdict: Verdict


def compare(
    problems: Any, methods: Any, *, max_iter: int = 1000, tol: float = 1e-6, progress: bool = True
) -> Comparison:
    """Run each method on each problem until |∇φ| <= tol, for a table and a performance profile.

    A problem is an objective, which brings its own start, or (objective, x0). A method is a rule
    or (rule, scheme). Give each as a list, or as a dictionary to name them yourself.
    """
    _, max_iter, tol = check_limits("explicit", max_iter, tol)
    rules = _named("methods", methods, _method, lambda method: name_of(*method))
    tasks = _named("problems", problems, _problem, _problem_name)
    entries: list[Entry] = []
    with progress_bar(progress) as report:
        for problem, (phi, start) in tasks.items():
            runs: dict[str, Finish] = {}
            for name, (rule, scheme) in rules.items():
                done, label = len(entries) + len(runs), f"{problem}: {name}"
                with np.errstate(all="ignore"):
                    descent = Descent(phi.calculus, start, rule, scheme, max_iter, tol)
                    while descent.running:
                        share = (done + descent.state.n / max_iter) / (len(tasks) * len(rules))
                        report(share, label)
                        descent.advance()
                    runs[name] = _finish(phi, start, descent)
            entries += _judged(problem, phi, start, runs, tol)
    return Comparison(entries, rules, tol)


def _finish(phi: Objective, start: Array, descent: Descent) -> Finish:
    state, counts = descent.state, Evaluations(*descent.ledger.evaluations[:, 0].tolist())
    value = float(np.fmin(phi(state.x), np.inf))  # outside its domain φ counts as +∞
    verdict = verdict_without_history(descent, start, value)
    return Finish(state.x, value, float(state.grad_norm), state.n, counts, verdict)


def _judged(
    problem: str, phi: Objective, start: Array, runs: dict[str, Finish], tol: float
) -> Iterable[Entry]:
    """The target is the lowest minimiser: of those known, and of those that the runs found."""
    converged = (run for run in runs.values() if run.verdict.status is Status.CONVERGED)
    found = [run.x for run in converged if not run.verdict.caveat]
    minimisers = np.array([*phi.minimisers, *found]).reshape(-1, phi.dim)
    values = phi(minimisers)
    lowest = float(values.min()) if len(values) else np.nan
    for name, run in runs.items():
        status, message, caveat = run.verdict
        gap, outcome = run.value - lowest, status.value
        if status is Status.CONVERGED:
            arrived = len(values) and gap <= _slack(
                start, run.x, minimisers[values.argmin()], lowest, tol
            )
            outcome = SOLVED if arrived and caveat in ("", "flat") else ELSEWHERE
        last = run.value, gap, run.grad_norm, f"{message} {phi.mismatch}".strip()
        yield Entry(problem, name, outcome, run.steps, run.evaluations, *last)


def _slack(start: Array, x: Array, minimiser: Array, lowest: float, tol: float) -> float:
    """How far above the minimum a run may stop, and still be in its valley.

    Where φ is convex, φ(x) − φ* ≤ |∇φ(x)|·|x − x*|. A plateau far away earns no more than that.
    """
    distance = min(norm(x - minimiser), 1 + norm(start - minimiser))
    return float(2 * tol * distance + 1e-12 * (1 + abs(lowest)))


def _method(given: Any) -> Method:
    rule, scheme = given if _is_method_with_scheme(given) else (given, "explicit")
    rule = check_single(as_rule(rule))
    rule.check_scheme(checks.choice("scheme", scheme, SCHEMES))
    return rule, scheme


def _is_method_with_scheme(given: Any) -> bool:
    return isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[1], str)


def _problem(given: Any) -> Problem:
    if isinstance(given, tuple | list) and len(given) == 2:
        return with_start(*given)
    phi = as_objective(given)
    return phi, np.array(phi.start)


def _problem_name(problem: Problem) -> str:
    phi, start = problem
    if tuple(start) == phi.start or phi.dim > 4:
        return phi.name
    return f"{phi.name} from ({', '.join(f'{x:g}' for x in start)})"


def _named(
    what: str, given: Any, read: Callable[[Any], Item], name: Callable[[Item], str]
) -> dict[str, Item]:
    """Each item under a name of its own. One item may stand for a list of one."""
    if isinstance(given, Mapping):
        pairs = [(str(key), read(entry)) for key, entry in given.items()]
    else:
        items = [read(entry) for entry in ([given] if _is_one(given) else given)]
        pairs = [(name(item), item) for item in items]
    if not pairs:
        raise ValueError(f"{what} is empty, so there is nothing to compare.")
    named: dict[str, Item] = {}
    seen: Counter[str] = Counter()
    for label, item in pairs:
        unique = label
        while unique in named:
            seen[label] += 1
            unique = f"{label} #{seen[label] + 1}"
        named[unique] = item
    return named


def _is_one(given: Any) -> bool:
    """Whether this is one problem or method, perhaps with its start or its scheme."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return True
    if not isinstance(given, tuple) or len(given) != 2:
        return False
    first, second = given
    if isinstance(second, str):
        return second in SCHEMES
    inner = second[0] if isinstance(second, tuple | list) and second else second
    return not isinstance(first, tuple) and not (
        callable(inner) or isinstance(inner, str | sp.Basic)
    )
