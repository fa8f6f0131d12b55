"""The `cp-sat` of routing: its limits, and the choice between its two models."""

from typing import TYPE_CHECKING

from ....evaluators import Budget
from ....problems.routing import Routing
from ...framework.search import Search
from ...libraries.cp_sat import CpSat
from ...libraries.cp_sat.algorithm import MOST_RULE_TERMS

if TYPE_CHECKING:
    from .model import RoutingModel
    from .rules import RoutingRules

MOST_ARCS = 200_000
PROVABLE_SITES = 24


class RoutingCpSat(CpSat[Routing]):
    """OR-Tools' CP-SAT on every possible route if they are few, or else on arcs. It has a bound."""

    work_per_move = 3e-6

    @staticmethod
    def may_prove(problem: Routing) -> bool:
        return problem.arrays.sites <= PROVABLE_SITES and _arcs(problem) <= MOST_ARCS / 100

    @staticmethod
    def rules(problem: Routing) -> "RoutingRules | None":
        from .rules import RoutingRules

        terms = problem.arrays.sites * len(problem.network.docks)
        return RoutingRules(problem) if terms <= MOST_RULE_TERMS else None

    def check(self, problem: Routing, budget: Budget) -> None:
        self.refuse_above(MOST_ARCS, _arcs(problem))

    def best_linearization(self, problem: Routing) -> int:
        return 2

    def formulate(self, search: Search[Routing]) -> "RoutingModel":
        with search.meter.clock.paused():
            from .arcs import ArcModel
            from .partition import PartitionModel, every_route
        problem = search.problem
        if search.incumbent.best is None:
            search.evaluate(search.first_population(1))
        routes = every_route(problem.arrays)
        return (
            ArcModel(problem, search.meter) if routes is None else PartitionModel(problem, routes)
        )


def _arcs(problem: Routing) -> int:
    bases = 3 * len(problem.network.docks) + len(problem.vehicles)
    rates = len(set(problem.arrays.fleet.rate))
    return rates * sum(len(sites) * (len(sites) + bases) for sites in problem.network.sides)
