"""What can be seen of a comparison's fairness before any run."""

from collections import defaultdict

from ...algorithms import Algorithm
from ...algorithms.core.model_search import OpenLoop
from ...algorithms.framework.blindness import reads_arrays
from ...evaluators import Budget
from ...problems import Problem
from ...tables.errors import listed
from .grid import Point


def unlike_evaluations(problem: Problem, budget: Budget, points: list[Point]) -> list[str]:
    """Return a warning if the budget counts evaluations, and they are not all of one kind."""
    labels = defaultdict(list)
    for point in points:
        labels[_evaluation_of(point.configuration.algorithm)].append(point.label)
    if budget.evaluations is None or problem.noisy or len(labels) < 2:
        return []
    kinds = "; ".join(f"{kind} for {listed(own, 3)}" for kind, own in labels.items())
    return [f"the budget counts evaluations, which are unlike: {kinds}. Compare them by seconds."]


def _evaluation_of(algorithm: Algorithm) -> str:
    if isinstance(algorithm, OpenLoop):
        return "a step of ruin and recreate"
    if getattr(algorithm, "improve", False) is True:
        return "a move of the local search"
    return f"a step of {algorithm.name}" if reads_arrays(type(algorithm)) else "a whole plan"
