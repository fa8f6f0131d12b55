"""Random changes to a timetable, each aimed where it has a chance."""

from typing import NamedTuple

import numpy as np

from ...problems import Ints
from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import Dice, below, uniform
from .state import NOBODY, Timetable, relocate, touch


class Reach(NamedTuple):
    nearest: Ints
    """For each door, those of the other side by rising travel."""
    choices: Ints
    """How many doors each row of `nearest` has."""
    inbound_doors: int
    tick: float
    stride: float
    """A typical handling time."""
    hold_share: float


@helper
def propose(table: Timetable, reach: Reach, dice: Dice) -> None:
    number = below(dice, table.size)
    truck = table.trucks[np.uint64(number)]
    loads = truck.last_load - truck.first_load
    partner = table.loads[truck.first_load + below(dice, loads)].partner if loads else NOBODY
    when = truck.start
    if number < table.inbound and uniform(dice) <= reach.hold_share and loads:
        touch(table, number).due = _new_due(table, reach, dice, number, partner)
        when = max(truck.arrival, truck.due - truck.handling)
        if below(dice, 2):
            return
    elif not below(dice, 4):
        when = truck.arrival if below(dice, 2) else when + 4 * reach.stride * (uniform(dice) - 0.4)
    if not loads:
        doors = len(table.trucks) - table.size
        first, last = (
            (0, reach.inbound_doors) if number < table.inbound else (reach.inbound_doors, doors)
        )
        door = first + below(dice, last - first)
    elif below(dice, 6):
        # Doors near a partner's come up more often.
        across = table.trucks[np.uint64(partner)].door
        door = reach.nearest[across, below(dice, 1 + below(dice, reach.choices[across]))]
    else:
        door = truck.door
    _insert_or_swap(table, dice, number, _at_the_door(table, door, when))


@helper
def _at_the_door(table: Timetable, door: int, when: float) -> int:
    """The last truck to start there by then, or the head of the queue."""
    number = table.size + door
    while True:
        after = table.trucks[np.uint64(number)].after
        if after == NOBODY or table.trucks[np.uint64(after)].start > when:
            return number
        number = after


@helper
def _new_due(table: Timetable, reach: Reach, dice: Dice, number: int, partner: int) -> float:
    truck, receiver = table.trucks[np.uint64(number)], table.trucks[np.uint64(partner)]
    way = below(dice, 8)
    if way < 2:
        return receiver.start  # the cargo is not stored
    if way < 3:
        return receiver.end - receiver.handling  # the receiver is not delayed
    if way < 4:
        return 0.0
    ticks = np.ceil(uniform(dice) ** 3 * reach.stride / reach.tick)
    return truck.end + (ticks if way < 6 else -ticks) * reach.tick


@helper
def _insert_or_swap(table: Timetable, dice: Dice, number: int, other: int) -> None:
    """`other` has the door at the wanted time, or heads its queue."""
    way = below(dice, 5)
    if other == number or way == 0:
        before, after = table.trucks[np.uint64(other)].before, table.trucks[np.uint64(other)].after
        goes_back = other == number and (after == NOBODY or below(dice, 2))
        other = before if goes_back else other if after == NOBODY else after
    leader = table.trucks[np.uint64(number)].before
    if other < table.size and other != number and way < 3:
        if leader == other:
            number, other = other, number
        elif table.trucks[np.uint64(other)].before != number:
            relocate(table, number, other)
            number, other = other, leader
    elif other < table.size and way == 3:
        other = table.trucks[np.uint64(other)].before
    if other != number:
        relocate(table, number, other)
