"""Ruin and recreate for truck scheduling: each truck goes back to its best door and place."""

from typing import Any, NamedTuple

import numpy as np

from ...problems import Problem
from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import RandomState, below
from ...problems.truck_scheduling import TruckScheduling
from ..core import Batch, Driver
from ..core.lns import Lns, lns_batching, lns_kernel
from ..core.ruins import NONE, RuinOperators, Ruins, show_item, show_order
from ..framework.search import Search
from .annealing import SchedulingState
from .archive import GridArchive, Scalarisation, offer, score_of
from .auto import along_the_front
from .moves import MoveSettings, truck_at
from .state import NOBODY, Timetable, attach, detach, keep, retime, save, undo

EFFORT = 50
DOORS_TRIED = 5


class ScheduleLns(Lns[TruckScheduling]):
    """Compiled ruin and recreate under annealing, along the whole front."""

    several_objectives = True

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return isinstance(problem, TruckScheduling) and not problem.day.has_shift_rules

    def run(self, search: Search[TruckScheduling]) -> None:
        search.evaluate(search.problem.first_genomes(1, search.rng))
        Driver(search, SchedulingLnsState).in_parallel(along_the_front)


class SchedulingLnsState(SchedulingState):
    """A step ruins and recreates."""

    def __init__(self, search: Search[TruckScheduling], rng: np.random.Generator) -> None:
        super().__init__(search, rng)
        data = self.problem.arrays
        self.ruins = RuinOperators(search, rng, len(data.arrival), len(data.available))
        self.batching = lns_batching(self.ruins, EFFORT, 300)._replace(first_steps=20)

    def anneal(self, batch: Batch) -> int:
        table = self.table
        model = Model(
            table, self.settings, self.archive, self.goal, table.trucks.copy(), table.totals.copy()
        )
        cooling = batch.first_temperature, batch.last_temperature, batch.steps
        used = _steps(model, self.ruins.for_kernel, *cooling, self.random_state)
        self.ruins.settle()
        return used


class Model(NamedTuple):
    """What the functions below work on."""

    table: Timetable
    settings: MoveSettings
    archive: GridArchive
    goal: Scalarisation
    old_trucks: Any
    old_totals: Any


@helper
def _take_out(model: Model, number: int) -> None:
    """The truck leaves its queue. Until it is put back, it is timed as if it had its door alone."""
    table = model.table
    detach(table, number)
    truck = save(table, number)
    truck.before, truck.after, truck.due = table.size + truck.door, NOBODY, 0.0
    retime(table)
    keep(table)


@helper
def _put_back(model: Model, number: int, random_state: RandomState) -> bool:
    """Try its own door and a few others, each at two places in the queue."""
    table, settings = model.table, model.settings
    truck, totals = table.trucks[number], table.totals[0]
    service, storage, loads = totals.service, totals.storage, truck.last_load - truck.first_load
    is_inbound, due = number < table.inbound, 0.0
    # Doors are ranked by their travel to a partner's door, or to any door of the other side.
    across = settings.inbound_doors if is_inbound else 0
    if loads:
        partner = table.trucks[table.loads[truck.first_load + below(random_state, loads)].partner]
        across = partner.door
        if is_inbound and settings.hold_share and below(random_state, 2):
            due = partner.start  # so that this cargo is not stored
    has_other_side = 0 < settings.inbound_doors < len(settings.choices)
    least, best, best_due = np.inf, NOBODY, 0.0
    for attempt in range(2 * DOORS_TRIED):
        door, hold = truck.door, due if attempt % 2 else 0.0
        if attempt > 1 and has_other_side:
            door = settings.nearest[
                across, below(random_state, 1 + below(random_state, settings.choices[across]))
            ]
        elif attempt > 1:
            door = below(random_state, len(settings.choices))
        leader = truck_at(table, door, max(truck.arrival, hold - truck.handling))
        if attempt % 2 and not hold and table.trucks[leader].after != NOBODY:
            leader = table.trucks[leader].after
        _insert(table, number, leader, hold)
        score = score_of(model.goal, totals.service, totals.storage)
        undo(table, service, storage)
        if score < least:
            least, best, best_due = score, leader, hold
    _insert(table, number, best, best_due)
    keep(table)
    return True


@helper
def _insert(table: Timetable, number: int, leader: int, due: float) -> None:
    """Attach a truck and re-time the schedule."""
    attach(table, number, leader)
    table.trucks[number].due = due
    retime(table)


@helper
def _penalised_cost(model: Model) -> float:
    """The scalarised score."""
    return score_of(model.goal, model.table.totals[0].service, model.table.totals[0].storage)


@helper
def _keep(model: Model, ruins: Ruins, count: int) -> None:
    """A group is a door's queue, and a truck's cost is its time at the dock."""
    table = model.table
    offer(model.archive, model.goal, table)
    model.old_totals[0] = table.totals[0]
    for number in range(len(table.trucks)):
        model.old_trucks[number] = table.trucks[number]
    for door in range(len(table.trucks) - table.size):
        before, number = NONE, int(table.trucks[table.size + door].after)
        while number != NOBODY:
            truck = table.trucks[number]
            show_item(ruins.plan, number, door, truck.end - truck.arrival)
            show_order(ruins.plan, number, before)
            before, number = number, int(truck.after)


@helper
def _restore(model: Model, ruins: Ruins, count: int) -> None:
    """A schedule that is worse at this price may still be new to the front."""
    table = model.table
    offer(model.archive, model.goal, table)
    table.totals[0] = model.old_totals[0]
    for number in range(len(table.trucks)):
        table.trucks[number] = model.old_trucks[number]


_steps = lns_kernel(
    "trucks",
    take_out=_take_out,
    put_back=_put_back,
    penalised_cost=_penalised_cost,
    keep=_keep,
    restore=_restore,
)
