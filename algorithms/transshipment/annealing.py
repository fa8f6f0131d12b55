"""Transshipment for the search core. A step is one move."""

import math
from typing import NamedTuple

import numpy as np

from ...problems.transshipment import Transshipment
from ..core import AnnealingState, Batch, Batching, Candidate, Run, TemperatureRange
from ..framework.search import Search
from .moves import anneal, build_index
from .ranking import SimulatedRanking
from .state import load_flows, new_shipments, set_truck_weight

COLD = 0.004
WHOLE_TRUCKS_FROM = 0.8
"""How far down the temperature range the weight on whole trucks has risen to 1."""
DESCENT_BELOW = 0.03
"""The fraction of the range below which only improving moves pass."""


class Profile(NamedTuple):
    """How a run begins at the top of the range. No one profile is best on every instance."""

    temperature: float
    """In the cost of a typical truck."""
    truck_weight: float
    """On whole trucks. Less lets more change, but favours docks and their full loads."""


PROFILES = Profile(0.09, 0.3), Profile(0.15, 0.7), Profile(0.3, 1.0)
GUIDED = Profile(0.05, 0.7)
"""For a start from the relaxation's plan. It is cool enough to keep the trucks into clients."""


class TransshipmentState(AnnealingState[Transshipment]):
    """A run's `setting` is its `Profile`. Under random demand, its costs are approximate."""

    def __init__(
        self, ranking: SimulatedRanking | None, search: Search, rng: np.random.Generator
    ) -> None:
        super().__init__(search, rng)
        self.ranking, data = ranking, search.problem.arrays
        self.batching = Batching(40_000, fewest_batches=10)
        if ranking:  # simulating a plan takes time, so only the last of a run is simulated
            self.batching = self.batching._replace(steps_between_reports=math.inf, ends_by=0.98)
        with search.meter.clock.paused():  # which may import SciPy
            self.shipments = new_shipments(data, search.problem.noisy)
        self.index = build_index(data)
        cheapest = data.starts[self.index.open_demands]
        trucks = data.truck_cost[data.lanes[cheapest][data.lanes[cheapest] < len(data.leg) - 1]]
        self.truck_cost = max(float(trucks.mean()), float(data.unit_cost[cheapest].mean()), 1e-12)

    def load(self, run: Run) -> TemperatureRange:
        self.profile, self.best_flows = run.start.setting, self.problem.flows(run.start.plan)
        load_flows(self.shipments, self.best_flows)
        return TemperatureRange(self.truck_cost * self.profile.temperature, self.truck_cost * COLD)

    def anneal(self, batch: Batch) -> int:
        first = self.profile.truck_weight
        weight = min(first + (1 - first) * (1 - batch.heat) / WHOLE_TRUCKS_FROM, 1.0)
        set_truck_weight(self.shipments, weight)
        temperature = batch.last_temperature * (batch.heat > DESCENT_BELOW)
        used = self.step(batch.steps, temperature)
        if (cost := set_truck_weight(self.shipments, 1.0)) < self.best_cost:
            self.best_cost, self.best_flows = cost, self.shipments.paths["flow"].copy()
        return used

    def step(self, steps: int, temperature: float) -> int:
        anneal(self.shipments, self.index, self.random_state, steps, temperature)
        return steps

    def submit(self) -> Candidate:
        genes = self.problem.genes(self.best_flows)
        if self.ranking:
            self.ranking.add(genes, self.best_cost)
        elif self.best_cost < math.inf:
            self.incumbent.cost_and_add(genes)
        return Candidate(genes, self.profile, self.best_cost)
