"""The state of one side of the dock during the search, kept so that any move is costed at once.

Sites of one side have no trips between them. So with the other side fixed, a site's cost depends
on its own door alone, and `pull[door, site]` holds it for every door.
"""

from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.door_assignment.data import Bank
from ...problems.kernels.compiling import inlined, kernel


class Wing(NamedTuple):
    volume: Floats
    limit: Floats
    trips: Floats
    """From each site to each site of the other side."""
    distance: Floats
    """From each door to each door of the other side."""
    door: Ints
    announced: Ints
    """Each site's door as the other side's pull has it."""
    load: Floats
    toll: Floats
    """What each door charges for a unit of overload."""
    pull: Floats

    @classmethod
    def empty(cls, bank: Bank, trips: Floats, distance: Floats) -> "Wing":
        sites, doors = len(bank.volume), len(bank.limit)
        door, announced = np.zeros((2, sites), dtype=np.int64)
        load, toll = np.zeros((2, doors))
        pull = np.zeros((doors, sites))
        return cls(bank.volume, bank.limit, trips, distance, door, announced, load, toll, pull)


@inlined
def fine(wing: Wing, door: int, load: float) -> float:
    """What the door would charge for this load."""
    return wing.toll[door] * positive(load - wing.limit[door])


@inlined
def positive(value: float) -> float:
    return value if value > 0.0 else 0.0


@inlined
def weigh(wing: Wing) -> None:
    """Sum the loads afresh, so that rounding never builds up."""
    for door in range(len(wing.load)):
        wing.load[door] = 0.0
    for site in range(len(wing.door)):
        wing.load[wing.door[site]] += wing.volume[site]


@kernel
def announce(wing: Wing, other: Wing, afresh: bool) -> None:
    """Bring the other side's pull up to date: with every site, or with those that have moved."""
    weigh(wing)
    movers, count = np.zeros(len(wing.door) + 3, np.uint64), 0
    further = np.zeros((len(movers), len(other.load)))
    for site in range(len(wing.door)):
        new, old = wing.door[site], wing.announced[site]
        if new != old or afresh:
            for far in range(len(other.load)):
                before = 0.0 if afresh else wing.distance[old, far]
                further[count, far] = wing.distance[new, far] - before
            movers[count], wing.announced[site] = site, new
            count += 1
    # Four movers share each pass over the pull, as memory is what limits this loop.
    pull, trips = other.pull, wing.trips
    for first in range(0, count, 4):
        a, b, c, d = movers[first], movers[first + 1], movers[first + 2], movers[first + 3]
        for far in range(pull.shape[0]):
            by_a, by_b = further[first, far], further[first + 1, far]
            by_c, by_d = further[first + 2, far], further[first + 3, far]
            for partner in range(pull.shape[1]):
                two = by_a * trips[a, partner] + by_b * trips[b, partner]
                pull[far, partner] += two + by_c * trips[c, partner] + by_d * trips[d, partner]
