"""The compiled loop: annealing on one scalarisation, with a Pareto archive on a grid."""

import math
from typing import NamedTuple

import numpy as np

from ...problems import Floats
from ...problems.kernels.compiling import helper, nonallocating
from ...problems.kernels.random_numbers import RandomState
from ..core.acceptance import is_accepted
from .moves import MoveSettings, propose
from .state import Timetable, keep, retime, undo

SERVICE, STORAGE, IS_NEW = range(3)
DOOR, TURN, HOLD = range(3)


class Scalarisation(NamedTuple):
    """Service time, plus `price` for each pallet-minute stored, and more for each above `cap`."""

    price: float
    cap: float = math.inf


class GridArchive(NamedTuple):
    """Each cell covers a range of service time, and keeps the schedule with the least storage time.

    One extra cell, the last, keeps the schedule with the best scalarised score.
    """

    lowest: float
    width: float
    points: Floats
    """By cell: SERVICE, STORAGE, and whether the schedule IS_NEW in this run."""
    schedules: Floats
    """By cell: each truck's DOOR, its TURN in the order there, and its HOLD."""


@nonallocating
def anneal(
    table: Timetable,
    settings: MoveSettings,
    archive: GridArchive,
    goal: Scalarisation,
    temperature: float,
    moves: int,
    random_state: RandomState,
) -> None:
    """Try so many moves at one temperature. Rejected schedules can enter the archive too."""
    totals, last = table.totals[0], len(archive.points) - 1
    best = _score(goal, archive.points[last, SERVICE], archive.points[last, STORAGE])
    for _ in range(moves):
        service, storage = totals.service, totals.storage
        propose(table, settings, random_state)
        retime(table)
        score = _score(goal, totals.service, totals.storage)
        cell = min(max(int((totals.service - archive.lowest) / archive.width + 0.5), 0), last - 1)
        is_best = score < best - 1e-9
        if is_best or totals.storage < archive.points[cell, STORAGE] - 1e-9:
            _store(archive, last if is_best else cell, table)
            best = min(best, score)
        if is_accepted(score - _score(goal, service, storage), temperature, random_state):
            keep(table)
        else:
            undo(table, service, storage)


@helper
def _score(goal: Scalarisation, service: float, storage: float) -> float:
    """The one number that the run lowers."""
    return service + goal.price * (storage + 3 * max(storage - goal.cap, 0.0))


@helper
def _store(archive: GridArchive, cell: int, table: Timetable) -> None:
    """Copy the present schedule into a cell."""
    archive.points[cell, SERVICE] = table.totals[0].service
    archive.points[cell, STORAGE] = table.totals[0].storage
    archive.points[cell, IS_NEW] = 1
    for number in range(np.uint64(table.size)):
        truck = table.trucks[number]
        archive.schedules[cell, DOOR, number] = truck.door
        archive.schedules[cell, TURN, number] = truck.start + truck.end
        archive.schedules[cell, HOLD, number] = (
            truck.start - truck.arrival if truck.due >= truck.end else 0.0
        )
