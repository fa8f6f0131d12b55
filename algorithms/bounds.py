"""Bounds for the plans of any algorithm, on the problems that have a quick one."""

import math

from ..evaluators import Budget
from ..problems import Problem
from ..problems.location import Location
from ..problems.overrides import overridden
from ..problems.terms.problem import terms_of
from ..problems.transshipment import Transshipment
from ..problems.truck_scheduling import TruckScheduling
from .framework.search import Search
from .location import bound as location
from .transshipment import bound as transshipment
from .truck_scheduling.bound import least_makespan


def add_bound(search: Search) -> None:
    """Bound a search that proved nothing. This is not charged, as it cannot help the search."""
    problem = search.problem
    proof = search.proof
    if proof.bound is not None or proof.is_complete or not search.incumbent.is_feasible:
        return
    if (bound := quick_bound(problem, search.meter.budget)) is not None:
        proof.raise_bound(bound)


def quick_bound(problem: Problem, budget: Budget) -> float | None:
    """Return a cost that no plan can beat, with work that is small beside the budget."""
    bound = math.inf
    # A user's subclass may have other costs, and a term may be negative.
    if overridden(problem) or terms_of(problem):
        return None
    if type(problem) is Location:
        bound = location.lower_bound(problem, budget)
    elif type(problem) is Transshipment and not problem.noisy:
        bound = transshipment.lower_bound(problem)
    elif type(problem) is TruckScheduling and problem.objectives == ("makespan",):
        bound = math.inf if problem.noisy else least_makespan(problem.day)
    return bound if math.isfinite(bound) else None
