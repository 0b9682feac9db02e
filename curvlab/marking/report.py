"""The class at a glance: one HTML page that needs no script and no other file."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import jinja2
from markupsafe import Markup
from scipy.special import betaincinv

from curvlab.marking.download import Download
from curvlab.marking.marks import Judged, Marked
from curvlab.marking.syllabus import Question
from curvlab.widgets.markdown import as_label, plain_html

COMMONEST = 3
HARDEST = 3


@dataclass(frozen=True)
class Tally:
    """The class on one question. Its counts are of students."""

    question: Question
    tried: int
    at_once: int
    right: int
    slips: list[tuple[Judged, int]]  # the commonest first

    @property
    def share(self) -> float:
        """Right at the first try, of those who tried."""
        return self.at_once / self.tried if self.tried else 0

    @property
    def difficulty(self) -> float:
        """A lower confidence bound (Clopper–Pearson) on the share that misses it at first.

        So 30 misses in 40 weigh more than 3 in 3.
        """
        missed = self.tried - self.at_once
        return float(betaincinv(missed, self.at_once + 1, 0.025)) if missed else 0


def tally(question: Question, results: Sequence[Marked]) -> Tally:
    """A student who makes one mistake twice counts once. It is shown as most students wrote it."""
    marks = [result.marks[question] for result in results if result.marks[question].tries]
    spellings: defaultdict[str, Counter[Judged]] = defaultdict(Counter)
    for mark in marks:
        earliest = {each.slip: each for each in reversed(mark.tries) if not each.right}
        for slip, judged in earliest.items():
            spellings[slip][judged] += 1
    slips = [(counts.most_common(1)[0][0], counts.total()) for counts in spellings.values()]
    slips.sort(key=lambda pair: (-pair[1], pair[0].text))
    at_once, right = sum(m.right_at_once for m in marks), sum(m.right for m in marks)
    return Tally(question, len(marks), at_once, right, slips[:COMMONEST])


def as_html(
    course: str, questions: Sequence[Question], results: Sequence[Marked], download: Download
) -> bytes:
    """Whatever a student wrote is escaped by the template."""
    tallies = [tally(question, results) for question in questions]
    judged = [each for each in tallies if not each.question.reported]
    worked = [result for result in results if result.student.has_work]
    scores = [sum(result.marks[each.question].right for each in judged) for result in worked]
    # A question that a few keen students reached says little about the class.
    enough = max(min(2, len(worked)), max((each.tried for each in judged), default=0) / 4)
    missed = [each for each in judged if each.tried >= enough and each.at_once < each.tried]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "prose": lambda markdown: Markup(plain_html(markdown)),
        "phrase": lambda markdown: Markup(as_label(markdown)),
        "percent": "{:.0%}".format,
    }
    page = templates.get_template("report.html.j2").render(
        course=course,
        results=results,
        students=len(worked),
        download=download,
        chapters=[
            (name, list(own)) for name, own in groupby(tallies, lambda t: t.question.chapter)
        ],
        hardest=sorted(missed, key=lambda each: -each.difficulty)[:HARDEST],
        median=f"{statistics.median(scores):g}",
        judged=len(judged),
        tried=sum(each.tried for each in judged),
        at_once=sum(each.at_once for each in judged),
    )
    return page.encode("utf-8", "replace")
