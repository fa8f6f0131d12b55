"""Ruin and recreate for transshipment: each demand goes back on its cheapest paths."""

from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import RandomState, below
from ...problems.transshipment import Transshipment
from ..core import Batch
from ..core.lns import Lns, lns_batching, lns_kernel
from ..core.ruins import NONE, RuinOperators, Ruins, show_item
from ..framework.search import Search
from .annealing import TransshipmentState
from .auto import anneal_shipments
from .moves import last_truck_load
from .ranking import SimulatedRanking
from .state import Shipments, shift, undo

EFFORT = 40
SPLIT_ODDS, BLINK_ODDS = 3, 30
"""One demand in so many may be split to fill a truck, and one path in so many is overlooked."""


class TransshipmentLns(Lns[Transshipment]):
    """Compiled ruin and recreate under annealing, with your choice of ruin operators."""

    def run(self, search: Search[Transshipment]) -> None:
        anneal_shipments(search, TransshipmentLnsState, prove=False)


class TransshipmentLnsState(TransshipmentState):
    """A step ruins and recreates."""

    def __init__(
        self, ranking: SimulatedRanking | None, search: Search, rng: np.random.Generator
    ) -> None:
        super().__init__(ranking, search, rng)
        data = self.problem.arrays
        # Paths of any product over the same lanes are one group.
        ways, group = np.unique(data.lanes, axis=0, return_inverse=True)
        full_cost = data.unit_cost + data.truck_cost[data.lanes].sum(axis=1) / data.capacity
        self.ruins = RuinOperators(search, rng, len(data.quantity), len(ways))
        facts = data.quantity, data.starts, group.ravel(), full_cost
        self.model = Model(self.shipments, *facts, np.zeros(len(full_cost), np.int64), np.zeros(1))
        most = lns_batching(self.ruins, EFFORT, 1000)
        self.batching = self.batching._replace(
            most_steps=1000, first_steps=most.first_steps, effort=EFFORT
        )

    def anneal(self, batch: Batch) -> int:
        used = super().anneal(batch)
        self.ruins.settle()
        return used

    def step(self, steps: int, temperature: float) -> int:
        return _steps(
            self.model, self.ruins.for_kernel, temperature, temperature, steps, self.random_state
        )


class Model(NamedTuple):
    """What the functions below work on."""

    shipments: Shipments
    quantity: Ints
    starts: Ints
    group: Ints
    """Of each path."""
    full_cost: Floats
    """Of a unit on each path, if its trucks were full."""
    old_flow: Ints
    cost: Floats
    """One number: how the cost has changed."""


@helper
def _add(model: Model, path: int, units: int) -> float:
    """Add units to a path, or take them off, and return the change in cost."""
    model.shipments.totals[0].shifts = 0
    return shift(model.shipments, path, units) if units else 0.0


@helper
def _take_out(model: Model, demand: int) -> None:
    """Remember the demand's flows, and empty its paths."""
    for path in range(model.starts[demand], model.starts[demand + 1]):
        model.old_flow[path] = model.shipments.paths[path].flow
        model.cost[0] += _add(model, path, -model.old_flow[path])


@helper
def _put_back(model: Model, demand: int, random_state: RandomState) -> bool:
    """Greedily, as far as supplies allow."""
    state, left = model.shipments, model.quantity[demand]
    may_split = not below(random_state, SPLIT_ODDS)
    while left:
        least, best, best_units = np.inf, NONE, 0
        for number in range(model.starts[demand], model.starts[demand + 1]):
            path = state.paths[number]
            units = min(left, state.left[path.supply])
            if may_split:
                lane = path.first if below(random_state, 2) else path.last
                room = int(state.totals[0].capacity) - last_truck_load(state, lane)
                units = min(units, room) if room > 0 else units
            if (
                units > 0
                and path.unit_cost < least
                and (best == NONE or below(random_state, BLINK_ODDS))
            ):
                price = _add(model, number, units) / units
                undo(state)
                if price < least:
                    least, best, best_units = price, number, units
        if best == NONE:
            return False
        model.cost[0] += _add(model, best, best_units)
        left, may_split = left - best_units, False
    return True


@helper
def _penalised_cost(model: Model) -> float:
    """No rule is ever broken, so there is no penalty."""
    return model.cost[0]


@helper
def _keep(model: Model, ruins: Ruins, count: int) -> None:
    """A demand's group is that of its largest shipment. Its cost is as if in full trucks."""
    for place in range(count if count else len(model.quantity)):
        demand = ruins.items[place] if count else place
        group, most, cost = NONE, 0, 0.0
        for path in range(model.starts[demand], model.starts[demand + 1]):
            flow = model.shipments.paths[path].flow
            group, most = (model.group[path], flow) if flow > most else (group, most)
            cost += flow * model.full_cost[path]
        show_item(ruins.plan, demand, group, cost)


@helper
def _restore(model: Model, ruins: Ruins, count: int) -> None:
    """Give each demand its old flows."""
    for place in range(count):
        demand = ruins.items[place]
        for path in range(model.starts[demand], model.starts[demand + 1]):
            model.cost[0] += _add(
                model, path, model.old_flow[path] - model.shipments.paths[path].flow
            )


_steps = lns_kernel(
    "transshipment",
    take_out=_take_out,
    put_back=_put_back,
    penalised_cost=_penalised_cost,
    keep=_keep,
    restore=_restore,
)
