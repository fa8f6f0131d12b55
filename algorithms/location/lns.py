"""Ruin and recreate for location: each site goes back to the dock and period that cost least."""

from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import RandomState, below
from ...problems.location import Location
from ...problems.location.cost import count_site, holding_and_excess
from ...problems.location.data import LocationData
from ..core import Batch
from ..core.lns import Lns, lns_batching, lns_kernel
from ..core.penalties import PenaltyManager
from ..core.ruins import RuinOperators, Ruins, show_item
from ..framework.search import Search
from ..network.dock_sets import DockSets
from .annealing import LocationState
from .auto import race_docks
from .moves import adapt_weights
from .state import Assignment, recount

EFFORT = 40
BROKEN_SHARE, PENALTY_RATE = 0.08, 0.05
NEAREST_DOCKS = 12
BLINK_ODDS = 50
"""One choice in so many is overlooked, so that the same ruin can end in another plan."""


class LocationLns(Lns[Location]):
    """Compiled ruin and recreate under annealing, with your choice of ruin operators."""

    def run(self, search: Search[Location]) -> None:
        race_docks(search, LocationLnsState, prove=False)


class LocationLnsState(LocationState):
    """A step ruins and recreates, within the run's set of docks."""

    def __init__(self, dock_sets: DockSets, search: Search, rng: np.random.Generator) -> None:
        super().__init__(dock_sets, search, rng)
        self.ruins = RuinOperators(search, rng, *self.data.leg.shape)
        self.batching = lns_batching(self.ruins, EFFORT, 3000, steps_between_reports=3000)

    def anneal(self, batch: Batch) -> int:
        state, penalties = self.assignment, self.penalties(BROKEN_SHARE, PENALTY_RATE)
        model = Model(self.data, state, penalties, state.genes.copy(), np.zeros(1))
        cooling = batch.first_temperature, batch.last_temperature, batch.steps
        used = _steps(model, self.ruins.for_kernel, *cooling, self.random_state)
        self.best_cost = float(state.best_cost[0])
        self.ruins.settle()
        return used


class Model(NamedTuple):
    """What the functions below work on."""

    data: LocationData
    state: Assignment
    penalties: PenaltyManager
    old_genes: Ints
    legs: Floats
    """One number: the cost of the legs."""


@helper
def _count(model: Model, site: int, sign: int) -> None:
    """Count a site into the dock and period of its genes, or with a `sign` of -1 out of them."""
    state, dock = model.state, model.state.genes[site]
    count_site(model.data, state.totals, site, dock, state.genes[len(state.place) + site], sign)
    state.holding[dock], state.excess[dock] = holding_and_excess(model.data, state.totals, dock)
    model.legs[0] += sign * model.data.leg[site, dock]


@helper
def _take_out(model: Model, site: int) -> None:
    """Remember the site's dock and period, and count it out."""
    for gene in (site, len(model.state.place) + site):
        model.old_genes[gene] = model.state.genes[gene]
    _count(model, site, -1)


@helper
def _put_back(model: Model, site: int, random_state: RandomState) -> bool:
    """At the one of its nearest docks, and in the period, with the least cost and penalty."""
    data, state, least = model.data, model.state, np.inf
    for rank in range(min(state.choices.shape[1], NEAREST_DOCKS)):
        dock = state.choices[site, rank]
        weight = state.penalty_weight[dock]
        floor = data.leg[site, dock] - state.holding[dock] - weight * state.excess[dock]
        last = data.latest[site] if data.periods else data.earliest[site]
        for period in range(data.earliest[site], last + 1):
            if floor < least and below(random_state, BLINK_ODDS):
                count_site(data, state.totals, site, dock, period, 1)
                holding, excess = holding_and_excess(data, state.totals, dock)
                count_site(data, state.totals, site, dock, period, -1)
                if floor + holding + weight * excess < least:
                    least = floor + holding + weight * excess
                    state.genes[site], state.genes[len(state.place) + site] = dock, period
    _count(model, site, 1)
    return True


@helper
def _penalised_cost(model: Model) -> float:
    """Legs, holding and penalties."""
    state, cost = model.state, model.legs[0]
    for dock in range(len(state.excess)):
        cost += state.holding[dock] + state.penalty_weight[dock] * state.excess[dock]
    return cost


@helper
def _keep(model: Model, ruins: Ruins, count: int) -> None:
    """A group is a dock, and a site's cost is its leg."""
    state = model.state
    if not count:
        model.legs[0] = recount(model.data, state)
        for dock in range(len(state.holding)):
            model.legs[0] -= state.holding[dock]
    for place in range(count if count else len(state.place)):
        site = ruins.items[place] if count else place
        show_item(ruins.plan, site, state.genes[site], model.data.leg[site, state.genes[site]])
    if (
        not adapt_weights(state, model.penalties)
        and _penalised_cost(model) < state.best_cost[0] - 1e-9
    ):
        state.best_cost[0] = _penalised_cost(model)
        for gene in range(len(state.genes)):
            state.best_genes[gene] = state.genes[gene]


@helper
def _restore(model: Model, ruins: Ruins, count: int) -> None:
    """Send each site back to its old dock and period."""
    for place in range(count):
        site = ruins.items[place]
        _count(model, site, -1)
        for gene in (site, len(model.state.place) + site):
            model.state.genes[gene] = model.old_genes[gene]
        _count(model, site, 1)


_steps = lns_kernel(
    "location",
    take_out=_take_out,
    put_back=_put_back,
    penalised_cost=_penalised_cost,
    keep=_keep,
    restore=_restore,
)
