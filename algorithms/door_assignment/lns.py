"""Ruin and recreate for door assignment: each site goes back to the door where it costs least."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...evaluators import Budget
from ...problems import Floats, Ints
from ...problems.door_assignment import DoorAssignment
from ...problems.kernels.compiling import helper, kernel
from ...problems.kernels.random_numbers import RandomState, below
from ..core import Batch, Driver, Elite, Reheat, Run, TemperatureRange, from_incumbent
from ..core.lns import Lns, lns_batching, lns_kernel
from ..core.penalties import PenaltyManager, adapted
from ..core.ruins import RuinOperators, Ruins, show_item
from ..framework.search import Search
from .annealing import DoorState, dense_trips, require_room
from .moves import HeatBath, exchange_doors
from .state import SideState, overload_penalty, sum_loads, update_other_side
from .sweeps import BestPlan, keep_if_best
from .trucks import TruckState, adapt_unserved_penalty, move_trucks

HOT, COLD = 0.05, 0.002
"""In the mean range of a site's cost over the doors."""
PENALTY_RATE, OVERFULL_SHARE = 0.003, 0.1
STEPS_FOR_EACH_PAIR = 20
BLINK_ODDS = 50
"""One door in so many is overlooked, so that the same ruin can end in another plan."""


class DoorLns(Lns[DoorAssignment]):
    """Compiled ruin and recreate under annealing, with your choice of ruin operators."""

    def check(self, problem: DoorAssignment, budget: Budget) -> None:
        require_room(problem, self.name)

    def run(self, search: Search[DoorAssignment]) -> None:
        search.evaluate(search.first_population(1))
        driver = Driver(search, partial(DoorLnsState, dense_trips(search.problem)), Elite(size=1))
        steps = STEPS_FOR_EACH_PAIR * driver.first.state.sites**2
        first_heat = 1.0 if search.start is None else 0.3
        driver.in_parallel(Reheat(from_incumbent(), (0.5, 1.0), steps, 0.25, first_heat=first_heat))


class DoorLnsState(DoorState):
    """A step ruins and recreates.

    Between batches, whole doors and trucks are moved, as no ruin could.
    """

    def __init__(
        self, trips: tuple[Floats, Floats], search: Search, rng: np.random.Generator
    ) -> None:
        super().__init__(trips, search, rng)
        self.ruins = RuinOperators(search, rng, self.sites, sum(len(s.load) for s in self.sides))
        self.batching = lns_batching(
            self.ruins, 1, 4 * max(len(side.load) ** 2 for side in self.sides) + 200
        )

    def load(self, run: Run) -> TemperatureRange:
        super().load(run)
        self.adapt_penalties(PENALTY_RATE, OVERFULL_SHARE)
        self.truck_penalties = PenaltyManager.aiming_at(0.05, 0.1, 0, 1e6 * self.scale)
        return TemperatureRange(HOT * self.scale, COLD * self.scale)

    def anneal(self, batch: Batch) -> int:
        model = Model(
            self.sides,
            self.trucks,
            self.penalties[0],
            self.best,
            np.zeros(self.sites, np.int64),
            np.zeros(1),
        )
        side_moves = batch.steps // 4
        cooling = batch.first_temperature, batch.last_temperature, batch.steps - 2 * side_moves
        used = _steps(model, self.ruins.for_kernel, *cooling, self.random_state)
        self.best_cost = float(self.best.cost[0])
        self.ruins.settle()
        bath = HeatBath(float(batch.last_temperature), self.noise, self.random_state)
        for index, side in enumerate(self.sides):
            costed = _exchange_doors(side, bath, side_moves // 2 if self.trucks else side_moves)
            if self.trucks:
                trucks = self.trucks[index], self.trucks[1 - index]
                costed += _move_trucks(
                    side, *trucks, bath, self.truck_penalties, side_moves - costed
                )
            update_other_side(side, self.sides[1 - index], False)
            used += costed
        return used

    def descents(self) -> Iterator[int]:
        for _ in super().descents():
            yield 5 * self.sites


@kernel
def _exchange_doors(side: SideState, bath: HeatBath, allowance: int) -> int:
    """Return how many moves were costed."""
    return exchange_doors(side, bath, allowance).costed


@kernel
def _move_trucks(
    side: SideState,
    trucks: TruckState,
    other: TruckState,
    bath: HeatBath,
    penalties: PenaltyManager,
    allowance: int,
) -> int:
    """Return how many moves were costed."""
    costed = move_trucks(side, trucks, other, bath, allowance).costed
    adapt_unserved_penalty(side, trucks, penalties)
    return costed


class Model(NamedTuple):
    """What the functions below work on."""

    sides: tuple[SideState, SideState]
    trucks: Any
    penalties: PenaltyManager
    best: BestPlan
    old_door: Ints
    cost: Floats
    """One number: how the cost has changed, without penalties."""


@helper
def _locate(model: Model, item: int) -> tuple[int, int]:
    """The side of an item, and its number there."""
    origins = len(model.sides[0].door)
    return (0, item) if item < origins else (1, item - origins)


@helper
def _take_out(model: Model, item: int) -> None:
    """Free the site's room. Its partners still reckon with it at its old door."""
    index, site = _locate(model, item)
    side = model.sides[index]
    model.old_door[item] = side.door[site]
    side.load[side.door[site]] -= side.volume[site]


@helper
def _put_back(model: Model, item: int, random_state: RandomState) -> bool:
    """At the door with the least cost and penalty."""
    index, site = _locate(model, item)
    side = model.sides[index]
    least, best = np.inf, side.door[site]
    for door in range(len(side.load)):
        load = side.load[door]
        added = side.site_cost[door, site] - overload_penalty(side, door, load)
        added += overload_penalty(side, door, load + side.volume[site])
        if added < least and below(random_state, BLINK_ODDS):
            least, best = added, door
    _place(model, index, site, best)
    return True


@helper
def _place(model: Model, index: int, site: int, door: int) -> None:
    """Put a site that takes no room at a door, and update its partners' costs."""
    side, other = model.sides[index], model.sides[1 - index]
    old = side.door[site]
    side.load[door] += side.volume[site]
    if door != old:
        model.cost[0] += side.site_cost[door, site] - side.site_cost[old, site]
        side.door[site] = side.known_door[site] = door
        for far in range(np.uint64(len(other.load))):
            further = side.distance[door, far] - side.distance[old, far]
            for partner in range(np.uint64(len(other.door))):
                other.site_cost[far, partner] += further * side.trips[np.uint64(site), partner]


@helper
def _penalised_cost(model: Model) -> float:
    """The change in cost so far, with the penalties of overfull doors."""
    cost = model.cost[0]
    for index in range(2):
        for door in range(len(model.sides[index].load)):
            cost += overload_penalty(model.sides[index], door, model.sides[index].load[door])
    return cost


@helper
def _adapt(model: Model) -> None:
    """Update each door's penalty weight."""
    for index in range(2):
        side = model.sides[index]
        for door in range(len(side.load)):
            is_overfull = side.load[door] > side.limit[door]
            side.penalty_weight[door] = adapted(
                model.penalties, side.penalty_weight[door], is_overfull
            )


@helper
def _keep(model: Model, ruins: Ruins, count: int) -> None:
    """A group is a door, with the inbound ones numbered first."""
    for index in range(2):
        side, first = model.sides[index], index * len(model.sides[0].door)
        sum_loads(side)
        for site in range(len(side.door)):
            group = side.door[site] + index * len(model.sides[0].load)
            show_item(ruins.plan, first + site, group, side.site_cost[side.door[site], site])
    keep_if_best(model.sides, model.trucks, model.best)
    _adapt(model)


@helper
def _restore(model: Model, ruins: Ruins, count: int) -> None:
    """Send each site back to its old door."""
    for place in range(count):
        index, site = _locate(model, ruins.items[place])
        side = model.sides[index]
        side.load[side.door[site]] -= side.volume[site]
        _place(model, index, site, model.old_door[ruins.items[place]])
    _adapt(model)


_steps = lns_kernel(
    "doors",
    take_out=_take_out,
    put_back=_put_back,
    penalised_cost=_penalised_cost,
    keep=_keep,
    restore=_restore,
)
