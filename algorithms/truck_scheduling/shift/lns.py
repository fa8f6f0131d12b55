"""Ruin and recreate for a working shift: each truck goes back at the best of a few tries."""

from typing import Any, NamedTuple

import numpy as np

from ....problems import Floats, Problem
from ....problems.kernels.compiling import helper
from ....problems.kernels.random_numbers import RandomState, below
from ....problems.truck_scheduling import TruckScheduling
from ....problems.truck_scheduling.data import Records
from ...core import Batch, Driver, Elite
from ...core.lns import Lns, lns_batching, lns_kernel
from ...core.ruins import NONE, RuinOperators, Ruins, show_item, show_order
from ...framework.search import Search
from .annealing import ShiftState
from .archive import ListArchive, offer
from .auto import ShiftAuto, along_the_front, first_plans
from .moves import MoveSettings, near_place, other_door
from .retiming import Goal, change, keep, refresh, retime
from .state import WORK, ListState, set_door, set_place, touch, undo

EFFORT = 50
TRIES = 6


class ShiftLns(Lns[TruckScheduling]):
    """Compiled ruin and recreate under annealing, along the whole front."""

    several_objectives = True

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return ShiftAuto.fits(problem) and not problem.noisy

    def run(self, search: Search[TruckScheduling]) -> None:
        search.evaluate(first_plans(search))
        Driver(search, ShiftLnsState, Elite(size=1)).in_parallel(along_the_front)


class ShiftLnsState(ShiftState):
    """A step ruins and recreates."""

    def __init__(self, search: Search[TruckScheduling], rng: np.random.Generator) -> None:
        super().__init__(search, rng)
        self.ruins = RuinOperators(search, rng, len(self.data.trucks), len(self.data.available))
        self.batching = lns_batching(self.ruins, EFFORT, 100)._replace(first_steps=5)

    def anneal(self, batch: Batch) -> int:
        model = Model(self.list, self.settings, self.archive, self.goal, self.list.visits.copy())
        cooling = batch.first_temperature, batch.last_temperature, batch.steps
        used = _steps(model, self.ruins.for_kernel, *cooling, self.random_state)
        self.ruins.settle()
        self.count_steps(EFFORT * used)
        return used


class Model(NamedTuple):
    """What the functions below work on."""

    state: ListState
    settings: MoveSettings
    archive: ListArchive
    goal: Goal
    old_visits: Records


@helper
def _take_out(model: Model, number: int) -> None:
    """Its door and its forklifts are free for the others. The first to be put back re-times all."""
    touch(model.state, number).is_out = True


@helper
def _put_back(model: Model, number: int, random_state: RandomState) -> bool:
    """Try the truck as it was, and with a few other doors, places and numbers of forklifts."""
    state, settings, goal = model.state, model.settings, model.goal
    truck, visit = state.data.trucks[number], state.visits[number]
    best: Any = np.int64(visit.door), np.int64(visit.place), np.int64(visit.forklifts)
    least = np.inf
    for attempt in range(-1, TRIES + 1):
        door, place, forklifts = best
        if 0 < attempt < TRIES:
            if below(random_state, 3):
                door = np.int64(other_door(state, settings, random_state, number))
            if door == best[0] or not below(random_state, 3):
                place = near_place(state, settings, random_state, place)
            if not below(random_state, 4):
                options = truck.most_forklifts - truck.least_forklifts + 1
                forklifts = truck.least_forklifts + below(random_state, options)
        if attempt >= 0:
            set_door(state, number, door)
            set_place(state, number, place)
            visit.forklifts, visit.is_out = forklifts, False
        is_kept = attempt in (-1, TRIES)
        if retime(state, None, goal, np.inf if is_kept else least) and not is_kept:
            least, best = change(state, goal), (door, place, forklifts)
        if is_kept:
            keep(state, None)
        else:
            undo(state)
    return True


@helper
def _penalised_cost(model: Model) -> float:
    """The weighted sum."""
    return _weighted(model.goal.weights, model.state.totals)


@helper
def _weighted(weights: Floats, totals: Floats) -> float:
    """Their inner product."""
    total = 0.0
    for column in range(WORK + 1):
        total += weights[column] * totals[column]
    return total


@helper
def _settle(model: Model) -> None:
    """Sort and re-time the whole list."""
    refresh(model.state)
    retime(model.state, None, model.goal, np.inf)
    keep(model.state, None)


@helper
def _keep(model: Model, ruins: Ruins, count: int) -> None:
    """A group is a door's queue, and a truck's cost is its time at the dock."""
    state = model.state
    _settle(model)
    offer(model.archive, state, model.goal)
    state.last_at[:] = NONE
    for number in state.order:
        visit = model.old_visits[number] = state.visits[number]
        show_item(ruins.plan, number, visit.door, visit.service)
        show_order(ruins.plan, number, state.last_at[visit.door])
        state.last_at[visit.door] = number


@helper
def _restore(model: Model, ruins: Ruins, count: int) -> None:
    """A schedule that is worse at these weights may still be new to the front."""
    state = model.state
    offer(model.archive, state, model.goal)
    for number in range(len(state.order)):
        state.visits[number] = model.old_visits[number]
        state.order[state.visits[number].place] = number
    _settle(model)


_steps = lns_kernel(
    "shift",
    take_out=_take_out,
    put_back=_put_back,
    penalised_cost=_penalised_cost,
    keep=_keep,
    restore=_restore,
)
