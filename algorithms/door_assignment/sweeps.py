"""The compiled loop: sweep over each side in turn, adapt the tolls, and note the best plan."""

from typing import NamedTuple

from ...problems import Floats, Ints
from ...problems.door_assignment.data import NOWHERE
from ...problems.kernels.compiling import inlined, kernel
from .moves import Heat, exchange_doors, move_sites
from .state import Wing, announce
from .trucks import Fleet, adapt_stranding, move_trucks


class Pressure(NamedTuple):
    """After a sweep, a door's toll is multiplied by `rise` if it is overfull, else by `fall`."""

    rise: float
    fall: float
    least_toll: float
    most_toll: float
    most_stranding: float


class Record(NamedTuple):
    """The best feasible plan of one cooling."""

    cost: Floats
    site_doors: tuple[Ints, Ints]
    truck_doors: tuple[Ints, Ints]


@kernel
def sweep(
    wings: tuple[Wing, Wing],
    fleets: tuple[Fleet, Fleet] | None,
    sides: tuple[int, int],
    heat: Heat,
    pressure: Pressure,
    record: Record,
    sweeps: int,
    allowance: int,
) -> tuple[int, int]:
    """Sweep over the two `sides`, which may be one side twice. Count moves costed, and uphill."""
    costed = uphill = 0
    for turn in range(2 * sweeps):
        side = sides[turn % 2]
        wing, other = wings[side], wings[1 - side]
        moves = move_sites(wing, heat, allowance - costed)
        costed += moves.costed
        uphill += moves.uphill
        costed += exchange_doors(wing, heat, allowance - costed).costed
        if fleets is not None:
            costed += move_trucks(
                wing, fleets[side], fleets[1 - side], heat, allowance - costed
            ).costed
            adapt_stranding(
                wing, fleets[side], pressure.rise, pressure.fall, pressure.most_stranding
            )
        announce(wing, other, False)
        _adapt_tolls(wing, pressure)
        _keep_if_best(wings, fleets, record)
    return costed, uphill


@inlined
def _adapt_tolls(wing: Wing, pressure: Pressure) -> None:
    for door in range(len(wing.load)):
        factor = pressure.rise if wing.load[door] > wing.limit[door] else pressure.fall
        wing.toll[door] = min(
            max(wing.toll[door] * factor, pressure.least_toll), pressure.most_toll
        )


@kernel
def _keep_if_best(
    wings: tuple[Wing, Wing], fleets: tuple[Fleet, Fleet] | None, record: Record
) -> None:
    twice_the_cost = 0.0
    for side in range(2):
        wing = wings[side]
        for door in range(len(wing.load)):
            if wing.load[door] > wing.limit[door]:
                return
        for site in range(len(wing.door)):
            # Both sides' pulls hold all the travel, but only their own fares.
            twice_the_cost += wing.pull[wing.door[site], site]
            if fleets is not None:
                fare = fleets[side].fare[wing.door[site], site]
                if fare == NOWHERE:
                    return
                twice_the_cost += fare
    if twice_the_cost / 2 < record.cost[0]:
        record.cost[0] = twice_the_cost / 2
        for side in range(2):
            _copy(wings[side].door, record.site_doors[side])
            if fleets is not None:
                _copy(fleets[side].door, record.truck_doors[side])


@inlined
def _copy(source: Ints, target: Ints) -> None:
    # A slice assignment would add seconds of compiling for its error message.
    for index in range(len(source)):
        target[index] = source[index]
