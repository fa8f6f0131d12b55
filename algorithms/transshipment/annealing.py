"""Cooling a plan, in stints that the gate pays for."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...evaluators import Gate
from ...problems import Ints
from ...problems.kernels.random_numbers import new_dice
from ...problems.transshipment import Transshipment
from ..core.cooling import cooling
from .moves import anneal, build_choices
from .state import adopt, new_loads, reprice

COLD = 0.004
ALL_WHOLE_FROM = 0.8
"""How far into a cooling the weight on whole trucks has risen to 1."""
STINT, FEWEST_STINTS = 40_000, 40


class Start(NamedTuple):
    temperature: float
    """In trucks' costs."""
    whole: float
    """The weight on whole trucks. Less lets more change, but favours docks and their full loads."""


class Cooled(NamedTuple):
    cost: float
    """Under random demand, an approximation."""
    genes: Ints


STARTS = Start(0.09, 0.3), Start(0.15, 0.7), Start(0.3, 1.0)


class Annealer:
    def __init__(self, problem: Transshipment, gate: Gate, rng: np.random.Generator) -> None:
        self.problem, self.gate, self.dice = problem, gate, new_dice(rng)
        paths = problem.paths
        with gate.meter.clock.paused():  # which may import SciPy
            self.loads = new_loads(paths, problem.noisy)
        self.choices = build_choices(paths)
        cheapest = paths.starts[self.choices.open_demands]
        trucks = paths.truck_cost[paths.lanes[cheapest][paths.lanes[cheapest] < len(paths.leg) - 1]]
        self.truck = max(float(trucks.mean()), float(paths.unit_cost[cheapest].mean()), 1e-12)

    def cool(
        self, genes: Ints, start: Start, warmth: float, moves: int, share: float
    ) -> Iterator[Cooled]:
        """Yield each plan that beats those before it in this cooling."""
        adopt(self.loads, self.problem.flows(genes))
        moves, least = moves * len(self.choices.open_demands), math.inf
        stint = min(STINT, max(min(moves, self.gate.meter.evaluations_left) // FEWEST_STINTS, 1))
        for granted, _, cooled in cooling(self.gate, moves, share, stint):
            point = 1 - warmth * (1 - cooled)
            reprice(self.loads, min(start.whole + (1 - start.whole) * point / ALL_WHOLE_FROM, 1.0))
            temperature = self.truck * start.temperature ** (1 - point) * COLD**point
            # The last stints only descend.
            anneal(self.loads, self.choices, self.dice, granted, temperature * (point < 0.97))
            if (cost := reprice(self.loads, 1.0)) < least:
                least = cost
                yield Cooled(cost, self.problem.genes(self.loads.paths["flow"].copy()))
