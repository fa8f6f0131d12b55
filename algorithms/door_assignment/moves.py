"""Shifts, swaps and exchanges of whole doors.

Each step costs all the moves of one site or door, in loops that compile to vector instructions,
and makes the cheapest after adding Gumbel noise times the temperature. That picks each move, or
none, with its Boltzmann probability, so few steps are wasted on a rejection.
"""

from typing import NamedTuple

import numpy as np

from ...problems import Floats
from ...problems.kernels.compiling import inlined, kernel
from ...problems.kernels.random_numbers import Dice, below
from .state import Wing, fine, positive

STAY = -1
NEVER = 1e300


class Heat(NamedTuple):
    temperature: float
    noise: Floats
    """Negated Gumbel draws. A step reads a stretch of them from a random place."""
    dice: Dice


class Outcome(NamedTuple):
    costed: int
    uphill: int
    """Moves made that raised the cost."""
    change: float
    """In cost plus fines."""


@kernel
def move_sites(wing: Wing, heat: Heat, allowance: int) -> Outcome:
    """Let each site in turn shift to another door or swap with a site there."""
    sites, doors = len(wing.door), len(wing.load)
    door, volume, load, pull = wing.door, wing.volume, wing.load, wing.pull
    # For each site as a partner: its cost now, its door's toll, and that door's excess without it.
    standing, toll, excess = np.empty(sites), np.empty(sites), np.empty(sites)
    bid = np.empty(sites + doors)
    costed = uphill = 0
    change, moved = 0.0, True
    first = below(heat.dice, sites)
    for turn in range(first, first + sites):
        if costed + sites + doors > allowance:
            break
        site = turn - sites if turn >= sites else turn
        if moved:
            for other in range(sites):
                # An unsigned index spares the test for a negative one.
                at = np.uint64(door[other])
                toll[other], over = wing.toll[at], load[at] - wing.limit[at]
                standing[other] = pull[at, other] + toll[other] * positive(over)
                excess[other] = over - volume[other]
        here, size = door[site], volume[site]
        toll_here, excess_here = wing.toll[here], load[here] - wing.limit[here] - size

        for other in range(sites):
            bid[other] = pull[np.uint64(door[other]), site]
        neighbours = 0
        for other in range(sites):
            fines = toll_here * positive(excess_here + volume[other])
            fines += toll[other] * positive(excess[other] + size)
            swap = bid[other] + pull[here, other] + fines - standing[other] - standing[site]
            bid[other] = NEVER if door[other] == here else swap
            neighbours += door[other] == here
        leaving = toll_here * positive(excess_here) - standing[site]
        for there in range(doors):
            fines = fine(wing, there, load[there] + size) - fine(wing, there, load[there])
            bid[sites + there] = pull[there, site] + fines + leaving
        bid[sites + here] = NEVER
        costed += sites - neighbours + doors - 1

        choice = _choose(bid, heat)
        moved = choice != STAY
        if moved:
            change += bid[choice]
            uphill += bid[choice] > 1e-6 * heat.temperature
            there = door[choice] if choice < sites else choice - sites
            if choice < sites:
                door[choice] = here
                size -= volume[choice]
            door[site] = there
            load[here] -= size
            load[there] += size
    return Outcome(costed, uphill, change)


@kernel
def exchange_doors(wing: Wing, heat: Heat, allowance: int) -> Outcome:
    """Let each door in turn exchange all its sites with another's, which keeps a good packing."""
    doors, door, load = len(wing.load), wing.door, wing.load
    # What the sites now at one door would cost at each door.
    together, bid = np.zeros((doors, doors)), np.empty(doors)
    for there in range(doors):
        for site in range(len(door)):
            together[np.uint64(door[site]), there] += wing.pull[there, site]
    costed, change = 0, 0.0
    for here in range(min(doors, allowance // doors)):
        standing = together[here, here] + fine(wing, here, load[here])
        for there in range(doors):
            fines = fine(wing, here, load[there]) + fine(wing, there, load[here])
            before = standing + together[there, there] + fine(wing, there, load[there])
            bid[there] = together[here, there] + together[there, here] + fines - before
        bid[here] = NEVER
        costed += doors - 1
        there = _choose(bid, heat)
        if there != STAY:
            change += bid[there]
            for site in range(len(door)):
                door[site] = (
                    there if door[site] == here else here if door[site] == there else door[site]
                )
            for far in range(doors):
                together[here, far], together[there, far] = (
                    together[there, far],
                    together[here, far],
                )
            load[here], load[there] = load[there], load[here]
    return Outcome(costed, 0, change)


@inlined
def _choose(bid: Floats, heat: Heat) -> int:
    """The move whose change is least once noise is added, or STAY."""
    noise = heat.noise[below(heat.dice, len(heat.noise) - len(bid)) :]
    least = heat.temperature * noise[len(bid)]
    # Counting can be vectorised and finding cannot, and most often there is nothing to find.
    contenders = 0
    for move in range(len(bid)):
        contenders += bid[move] + heat.temperature * noise[move] < least
    choice = STAY
    if contenders:
        for move in range(len(bid)):
            noisy = bid[move] + heat.temperature * noise[move]
            if noisy < least:
                least, choice = noisy, move
    return choice
