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
    totals = table.totals[0]
    for _ in range(moves):
        service, storage = totals.service, totals.storage
        propose(table, settings, random_state)
        retime(table)
        score = score_of(goal, totals.service, totals.storage)
        offer(archive, goal, table)
        if is_accepted(score - score_of(goal, service, storage), temperature, random_state):
            keep(table)
        else:
            undo(table, service, storage)


@helper
def score_of(goal: Scalarisation, service: float, storage: float) -> float:
    """The one number that the run lowers."""
    return service + goal.price * (storage + 3 * max(storage - goal.cap, 0.0))


@helper
def offer(archive: GridArchive, goal: Scalarisation, table: Timetable) -> None:
    """Keep the present schedule, if it has the best score or beats the one in its cell."""
    totals, last = table.totals[0], len(archive.points) - 1
    cell = min(max(int((totals.service - archive.lowest) / archive.width + 0.5), 0), last - 1)
    best = score_of(goal, archive.points[last, SERVICE], archive.points[last, STORAGE])
    if score_of(goal, totals.service, totals.storage) < best - 1e-9:
        cell = last
    elif totals.storage >= archive.points[cell, STORAGE] - 1e-9:
        return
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
