"""A challenge agrees with the line that its lab shows, whatever else the reader has changed."""

import math
import random
import re

import pytest

from curvlab.course import bank
from curvlab.exercises import Challenge
from curvlab.experiments.outcome import conduct
from curvlab.experiments.settings import Settings
from curvlab.experiments.verdicts import verdicts_on

CHALLENGES = {
    key: entry
    for lesson in bank.lessons()
    for key, entry in bank.entries(lesson).items()
    if isinstance(entry, Challenge)
}
OTHER_SETTINGS = {
    "tol": [0, 1e-12, 1e-4, 1e-2, 0.5, 1e6],
    "max_iter": [1, 2, 3, 10, 24, 29, 60, 150],
    "p": [1.5, 1.99, 2.5, 3],
    "estimate": ["exact", "gradient", "value", "previous"],
    "methods": [[], ["fixed"], ["explicit", "bb"], ["bb", "safeguarded"]],
}
# Values of what the reader is asked to move, on both sides of where the verdict changes.
TRIED = {
    "01.tame": [0.1, 0.3, 0.37, 0.5, 0.6, 0.615, 0.62, 0.8],
    "02.shadow": [0.02, 0.031, 0.05, 0.059, 0.061, 0.1],
    "03.alternate": [4, 7.9, 7.999, 8, 8, 8, 8.001, 9],
    "04.far": [2, 2.46, 2.47, 2.5, -9],
    "05.direct": [(2, 0), (0, -1), (2, 1e-5), (2, 0.02), (0.5, 0)],
    "06.rescue": [1e-6, 0.01, 0.1, 1],
    "07.trap": [0.3, 0.56, 0.6, 0.764, 0.8, 0.835, 0.9],
    "08.split": [(-1, 2), (-1, 2), (2, 2), (-3, 3), (0, 1)],
    "09.hurry": [0.2, 0.33, 0.4, 0.5, 0.6],
    "10.edge": [3, 4.4, 5, 5.6, 5.9, 6, 7],
    "11.repair": [1, 5, 6, 6, 10, 20],
}


def line(lab, method):
    return verdicts_on(lab).get(method, {}).get("result", "")


def steps(lab, method="explicit"):
    """In which the lab says that the method converges, if it takes any."""
    found = re.fullmatch(r"converges .*in ([\d,]+) steps?", line(lab, method))
    return (found and int(found[1].replace(",", ""))) or math.inf


def shadows(lab):
    """The flow on x⁴ from 1 is exp(−t/3)."""
    n, run = round(3 / lab.h), lab.runs.get("explicit")
    if not (run and lab.p == 2 and lab.x0 == (1,) and n <= min(100, len(run.steps))):
        return False
    return abs(run.x[n, 0] * math.exp(n * lab.h / 3) - 1) <= 0.01


def splits(lab):
    if not {"explicit", "bb"} <= lab.runs.keys():
        return False
    explicit, bb = (math.dist(lab.runs[name].x[-1], (3, 0.5)) for name in ("explicit", "bb"))
    said = [line(lab, name).startswith("converges") for name in ("explicit", "bb")]
    return bb < 0.01 <= explicit and said == [False, True]


def is_shortest_memory(lab):
    def is_quick(memory):
        settings = lab.settings.changed(safeguarded_memory=memory, max_iter=30)
        return steps(conduct(settings), "safeguarded") <= 30

    quick = (lab.x0, lab.p) == ((-1.2, 1), 2) and steps(lab, "safeguarded") <= 30
    return quick and not any(map(is_quick, range(1, lab.safeguarded_memory)))


# Each prompt, as a reader would check it against the lab.
SOLVED = {
    "01.tame": lambda lab: abs(lab.x0[0]) >= 1.5 and steps(lab) <= 40,
    "02.shadow": shadows,
    "03.alternate": lambda lab: line(lab, "explicit") == "cycles",
    "04.far": lambda lab: lab.p == 3 and line(lab, "explicit") == "diverges",
    "05.direct": lambda lab: math.hypot(*lab.x0) >= 1 and steps(lab) == 1,
    "06.rescue": lambda lab: (
        (lab.x0, lab.estimate) == ((-2, 1.6), "value")
        and "explicit" in lab.runs
        and min(lab.runs["explicit"].grad_norm) <= 1e-6
    ),
    "07.trap": lambda lab: (lab.x0, lab.p) == (lab.phi.start, 2) and line(lab, "bb") == "cycles",
    "08.split": splits,
    "09.hurry": lambda lab: (
        lab.x0 == (5, 0, 5, 0) and "(4, 4, 4, 4)" in line(lab, "explicit") and steps(lab) <= 70
    ),
    "10.edge": lambda lab: (
        (lab.x0, lab.p, lab.estimate) == ((1,), 2, "exact") and lab.h >= 4.36 and steps(lab) <= 40
    ),
    "11.repair": is_shortest_memory,
}
# Words of a reply, and the start of a line in the lab that would belie them.
BELIED = {
    "overshoot": "converges",
    "too short:": "converges|diverges|cycles|stalls",
    "probe is too short": "converges|not there",
    "still shrink": "cycles|diverges",
    "they grow": "cycles|converges",
    "does not diverge": "diverges",
    "BB escapes": "cycles|not there|above",
    "steps run out": "converges|stalls|cycles",
    "It converges": "(?!converges)",
}


def swept(key, count=40):
    challenge, chance = CHALLENGES[key], random.Random(key)
    start = Settings.of(challenge.start["phi"], **challenge.start)
    start = start.changed(methods=set(start.methods) - {"implicit", "flow"})  # which only cost time
    (moved,) = challenge.answer
    yield from (start.changed(**{moved: value}) for value in TRIED[key])
    others = OTHER_SETTINGS | {"x0": [[scale * x for x in start.x0] for scale in (1e-3, -1, 1.3)]}
    for name, values in others.items():
        yield from (start.changed(**challenge.answer | {name: value}) for value in values)
    for _ in range(count):
        names = chance.sample(["tol", "max_iter", *others], 2)
        changes = {name: chance.choice(others[name]) for name in names}
        yield start.changed(**changes | {moved: chance.choice(TRIED[key])})


@pytest.mark.parametrize("key", CHALLENGES)
def test_the_card_and_the_lab_agree(key):
    outcomes = set()
    for lab in map(conduct, swept(key)):
        verdict = CHALLENGES[key].judge(lab)
        said = line(lab, CHALLENGES[key].start["methods"][0])
        assert (verdict.outcome == "right") == SOLVED[key](lab), (verdict, said, lab.settings)
        for words, belying in BELIED.items():
            assert not (words in verdict.reply and re.match(belying, said)), (verdict, said)
        outcomes.add(verdict.outcome)
    assert outcomes == {"right", "wrong"}


@pytest.mark.parametrize("key", CHALLENGES)
def test_the_solution_is_right_whatever_was_changed_before_it_was_loaded(key):
    challenge = CHALLENGES[key]
    left = dict(tol=1e6, max_iter=1, p=1.5, h=0.7, estimate="previous", first_step=9, methods=[])
    lab = Settings.of(challenge.start["phi"], **left)
    lab = lab.changed(x0=[x + 1 for x in lab.x0]).changed(**{**challenge.start, **challenge.answer})
    assert challenge.judge(conduct(lab)).outcome == "right"
