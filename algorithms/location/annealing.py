"""Location for the search core. A run keeps to one set of docks, and a step is one move."""

import math

import numpy as np

from ...problems import Ints
from ...problems.location import Location
from ...problems.location.cost import new_totals
from ..core import AnnealingState, Batch, Batching, Candidate, Run, TemperatureRange
from ..core.penalties import PenaltyManager
from ..framework.search import Search
from ..network.dock_sets import DockSets
from .moves import anneal
from .state import Assignment

BROKEN_SHARE, PENALTY_RATE = 0.08, 0.05
HOT, COLD = 0.35, 0.008
"""In units of the mean difference in cost between a site's two nearest docks."""


def dock_sets_of(problem: Location) -> DockSets:
    data = problem.arrays
    loads = data.throughput + data.tolerance, data.quantity, data.suppliers
    limits = data.max_open, data.budget, problem.network.pinned_docks
    return DockSets(data.leg, data.fixed_cost, *loads, *limits, is_bound=True)


class LocationState(AnnealingState[Location]):
    """A run's `setting` is its `DockSet`."""

    batching = Batching(300_000, steps_between_reports=300_000)

    def __init__(self, dock_sets: DockSets, search: Search, rng: np.random.Generator) -> None:
        super().__init__(search, rng)
        self.data, self.dock_sets = search.problem.arrays, dock_sets

    def load(self, run: Run) -> TemperatureRange | None:
        data, self.dock_set = self.data, run.start.setting
        (sites, count), docks = data.leg.shape, np.array(sorted(self.dock_set.docks))
        legs = data.leg[:, docks]
        choices = docks[legs.argsort(axis=1, kind="stable")]
        genes = self._moved_to(run.start.plan, docks, choices[:, 0])
        if np.isinf(data.leg[np.arange(sites), genes[:sites]]).any():
            return None
        two = np.nan_to_num(np.sort(legs, axis=1)[:, :2], posinf=0)
        quantity = data.quantity.mean() or 1.0
        holding = data.holding_cost[docks].mean() * quantity * (data.periods > 0)
        scale = float(np.abs(two[:, -1] - two[:, 0]).mean() + holding) or 1.0
        weight = scale / quantity
        self.penalties = PenaltyManager.aiming_at(
            BROKEN_SHARE, PENALTY_RATE, 0.05 * weight, 5e4 * weight
        )
        self.assignment = Assignment(
            genes,
            new_totals(data),
            choices,
            members=np.empty((count, sites), np.int64),
            place=np.empty(sites, np.int64),
            holding=np.zeros(count),
            excess=np.zeros(count),
            penalty_weight=np.full(count, weight),
            best_genes=genes.copy(),
            best_cost=np.array([math.inf]),
        )
        return TemperatureRange(HOT * scale, COLD * scale)

    def _moved_to(self, genes: Ints, docks: Ints, nearest: Ints) -> Ints:
        """Sites leave closed docks, and go over to a newly opened dock that is their nearest."""
        genes, (sites, count) = genes.copy(), self.data.leg.shape
        dock_of = genes[:sites]
        is_new = np.bincount(dock_of, minlength=count) == 0
        goes = np.isin(dock_of, docks, invert=True) | is_new[nearest]
        goes |= np.isinf(self.data.leg[np.arange(sites), dock_of])
        dock_of[goes] = nearest[goes]
        return genes

    def anneal(self, batch: Batch) -> int | None:
        cooling = batch.first_temperature, batch.last_temperature, batch.steps
        anneal(self.data, self.assignment, self.penalties, *cooling, self.random_state)
        self.best_cost = float(self.assignment.best_cost[0])
        return None

    def submit(self) -> Candidate:
        """If no plan was feasible, the last one."""
        state = self.assignment
        genes = state.best_genes if self.best_cost < math.inf else state.genes
        dock_set = self.dock_sets.in_use(self.dock_set, genes[: len(state.place)])
        return Candidate(genes, dock_set, self.incumbent.cost_and_add(genes))
