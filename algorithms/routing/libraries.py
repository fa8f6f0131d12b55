"""The options of the routing libraries' solvers. They are declared without loading any."""

from typing import Literal

from ...evaluators import Budget
from ...problems import InputError, Problem
from ...problems.routing import Routing
from ..algorithm import Algorithm, Search
from .translation import Translation

MOST_SITES = 5000


class Library(Algorithm):
    problem_type = Routing

    def check(self, problem: Problem, budget: Budget) -> None:
        assert isinstance(problem, Routing)
        if problem.roads.sites > MOST_SITES:
            raise InputError(
                f"{self.name} takes up to {MOST_SITES:,} sites, for its memory. Choose auto."
            )


class Savings(Library):
    """Clarke and Wright's savings, as OR-Tools builds them, with no improvement."""

    name = "savings"

    parallel: bool = True
    """Grow all routes at once, and not one after another."""

    def run(self, search: Search) -> None:
        with search.gate.clock.paused():
            from .with_ortools import solve
        solve(Translation(search), ["PARALLEL_SAVINGS" if self.parallel else "SAVINGS"], None)


class OrtoolsRouting(Library):
    """OR-Tools' routing solver: savings, and then guided local search."""

    name = "ortools-routing"

    metaheuristic: Literal["guided-local-search", "simulated-annealing", "tabu-search"] = (
        "guided-local-search"
    )

    def run(self, search: Search) -> None:
        with search.gate.clock.paused():
            from .with_ortools import solve
        # Savings can find nothing on a tight instance, so two other starts stand by.
        starts = ["PARALLEL_SAVINGS", "PARALLEL_CHEAPEST_INSERTION", "PATH_CHEAPEST_ARC"]
        solve(Translation(search), starts, self.metaheuristic.upper().replace("-", "_"))


class Pyvrp(Library):
    """PyVRP's iterated local search, with its own default settings."""

    name = "pyvrp"

    def run(self, search: Search) -> None:
        with search.gate.clock.paused():
            from .with_pyvrp import solve
        solve(Translation(search))
