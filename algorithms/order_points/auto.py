"""The default search for order points."""

import numpy as np

from ...problems import Ints
from ...problems.order_points import OrderPoints
from ..framework.algorithm import Algorithm
from ..framework.search import Search
from .moves import Neighbourhood
from .race import Race

STARTS = 10


class OrderPointsAuto(Algorithm[OrderPoints]):
    """Races moves of single products and of groups, on more scenarios as their gains shrink."""

    name = "auto"
    default_evaluator = "scba"

    def first_generation(self, problem: OrderPoints) -> int:
        return STARTS

    def run(self, search: Search[OrderPoints]) -> None:
        problem, gate = search.problem, search.gate
        search.evaluate(_common_cycles(problem))
        assert gate.incumbent.best is not None
        race = Race(
            search,
            Neighbourhood(problem.arrays, problem.genome, search.rng),
            gate.incumbent.best.genes,
        )
        try:
            while race.advance():
                race.recommend()
        finally:
            race.recommend()
        gate.meter.stop("converged")


def _common_cycles(problem: OrderPoints) -> Ints:
    """Designs in which the trucks of all products come about equally often."""
    demand = problem.arrays.demand
    asked = demand > 0
    shortest, longest = 1 / demand.max(), (problem.genome.high[asked] / demand[asked]).max()
    cycles = np.geomspace(shortest, max(min(longest, problem.arrays.horizon), shortest), STARTS)
    return problem.genome.from_reals(np.outer(cycles, demand))
