"""The compiled loop: annealing on one weighted sum, with an archive of the non-dominated plans."""

from typing import NamedTuple

import numpy as np

from ....problems import Floats, Ints
from ....problems.kernels.compiling import helper, nonallocating
from ....problems.kernels.random_numbers import RandomState
from ....problems.truck_scheduling.data import LATENESS, VIOLATION, Records
from ...core.acceptance import accepted_rise
from .moves import MoveSettings, propose
from .retiming import Goal, keep, refresh, retime
from .scenarios import Noise, undo_noise
from .state import ListState, undo

MARGIN = 1e-6
"""By which a plan must be better, so that rounding does not pass for a gain."""


class ListArchive(NamedTuple):
    """A row of `points` with infinities is empty."""

    columns: Ints
    """Of the objectives, among the totals."""
    points: Floats
    """One for each row of `visits`, and then those that the incumbent has already."""
    visits: Records
    least_lateness: Floats
    """One number if lateness comes first, and otherwise none."""


@nonallocating
def anneal(
    state: ListState,
    noise: Noise | None,
    settings: MoveSettings,
    archive: ListArchive,
    goal: Goal,
    temperature: float,
    moves: int,
    random_state: RandomState,
) -> None:
    """Try so many moves at one temperature. Now and then, and at first, the list is refreshed."""
    between_refreshes = 2 * len(state.order) if noise is None else moves + 1
    for step in range(moves + 1):
        allowed = np.inf
        if step % between_refreshes:
            propose(state, settings, random_state)
            allowed = accepted_rise(temperature, random_state)
        else:
            refresh(state)
        if state.move[0].saved and retime(state, noise, goal, allowed):
            keep(state, noise)
            if noise is None:
                offer(archive, state, goal)
        else:
            if noise is not None:
                undo_noise(state, noise)
            undo(state)


@helper
def offer(archive: ListArchive, state: ListState, goal: Goal) -> None:
    """Keep the present plan unless it is dominated.

    If full, drop the worst by the run's weights.
    """
    totals, points, columns = state.totals, archive.points, archive.columns
    if totals[VIOLATION] > MARGIN:
        return
    if len(archive.least_lateness):
        if totals[LATENESS] > archive.least_lateness[0] + MARGIN:
            return
        if totals[LATENESS] < archive.least_lateness[0] - MARGIN:
            archive.least_lateness[0], points[:] = totals[LATENESS], np.inf
    for row in range(len(points) - 1, -1, -1):
        is_covered = True
        for index in range(len(columns)):
            is_covered &= points[row, index] <= totals[columns[index]] + MARGIN
        if is_covered:
            return
    slot, worst = 0, -np.inf
    for row in range(len(archive.visits)):
        is_beaten, score = True, 0.0
        for index in range(len(columns)):
            is_beaten &= totals[columns[index]] <= points[row, index]
            score += goal.weights[columns[index]] * points[row, index]
        if is_beaten:
            points[row], score = np.inf, np.inf
        if score > worst:
            slot, worst = row, score
    for index in range(len(columns)):
        points[slot, index] = totals[columns[index]]
    for number in range(len(state.order)):
        archive.visits[slot, number] = state.visits[number]
