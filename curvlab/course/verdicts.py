"""What a challenge says of a run. It goes by the run's status, as the lab's own line does."""

from curvlab.experiments.verdicts import in_course_terms
from curvlab.methods.results import Run


def lab_says(run: Run) -> str:
    """The reply to an ending that a challenge has no words of its own for."""
    return f"The lab says: “{in_course_terms(run.message)}”"


def converges(run: Run) -> bool:
    """Whether the lab says so. At a saddle or on flat ground it says "stops"."""
    return run.status == "converged" and not run.caveat


def not_converged(run: Run, within: int) -> str | None:
    """Why this is not a run that converges in at most so many steps, or None if it is."""
    steps = len(run.steps)
    if not converges(run):
        return lab_says(run)
    if steps == 0:
        return "The tolerance is so loose that it takes no step. **Set up the lab** restores it."
    return f"It converges, but takes {steps} steps." if steps > within else None
