"""Relieving overfull doors and finding trucks for stranded sites.

Repair is not charged to the budget, so it never looks at a cost. It knows only which doors are
near each other, and prefers those so that a repaired plan stays like the one it came from.
"""

from typing import NamedTuple

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import inlined, kernel
from .cost import cheapest_offer, door_loads, truck_doors
from .data import NOWHERE, Bank


class Queues(NamedTuple):
    """The sites at each door, as linked lists that end in NOWHERE."""

    first: Ints
    following: Ints


def nearest_doors(distance: Floats) -> Ints:
    """For each door, itself and then the doors of its side by how alike their distances are."""
    unlike = np.array([np.abs(distance - row).sum(axis=1) for row in distance])
    np.fill_diagonal(unlike, -1)
    return unlike.argsort(axis=1, kind="stable")


@kernel
def relieve_doors(door_genes: Ints, bank: Bank, nearest: Ints) -> None:
    """Lower each genome's overload, until there is none or no shift or swap would lower it."""
    queues = Queues(np.empty(len(bank.limit), np.int64), np.empty(len(bank.volume), np.int64))
    for row in range(len(door_genes)):
        door_of = door_genes[row]
        load = door_loads(bank, door_of)
        _line_up(queues, door_of)
        moved = True
        while moved:
            moved = False
            for door in range(len(load)):
                if load[door] <= bank.limit[door]:
                    continue
                leaver, partner, target = _relief(bank, queues, load, door, nearest)
                if leaver != NOWHERE:
                    _move(bank, door_of, load, leaver, target)
                    if partner != NOWHERE:
                        _move(bank, door_of, load, partner, door)
                    _line_up(queues, door_of)
                    moved = True


@inlined
def _line_up(queues: Queues, door_of: Ints) -> None:
    for door in range(len(queues.first)):
        queues.first[door] = NOWHERE
    for site in range(len(door_of)):
        at = np.uint64(door_of[site])
        queues.following[site], queues.first[at] = queues.first[at], site


@inlined
def _relief(
    bank: Bank, queues: Queues, load: Floats, door: int, nearest: Ints
) -> tuple[int, int, int]:
    """The shift or swap that helps most, with the nearest door where any helps."""
    volume, following = bank.volume, queues.following
    excess = load[door] - bank.limit[door]
    # Rounding must not pass for relief, or two sites could trade places for ever.
    most, leaver, partner, target, rank = 1e-14 * load[door], NOWHERE, NOWHERE, NOWHERE, 0
    while leaver == NOWHERE and rank < len(load):
        target, rank = nearest[door, rank], rank + 1
        room = bank.limit[target] - load[target]
        site = queues.first[door] if room > 0 else NOWHERE
        while site != NOWHERE:
            other, upcoming = NOWHERE, queues.first[target]
            while True:
                handed = volume[site] - (0.0 if other == NOWHERE else volume[other])
                relief = min(handed, excess) - max(handed - room, 0.0)
                if relief > most:
                    most, leaver, partner = relief, site, other
                if upcoming == NOWHERE:
                    break
                other, upcoming = upcoming, following[upcoming]
            site = following[site]
    return leaver, partner, target


@inlined
def _move(bank: Bank, door_of: Ints, load: Floats, site: int, door: int) -> None:
    load[door_of[site]] -= bank.volume[site]
    load[door] += bank.volume[site]
    door_of[site] = door


@kernel
def serve_stranded(door_genes: Ints, truck_genes: Ints, bank: Bank, nearest: Ints) -> None:
    """Bring each stranded site a truck that can be spared, or else take the site to one."""
    for row in range(len(door_genes)):
        door_of, truck_door = door_genes[row], truck_doors(bank, truck_genes[row])
        load = door_loads(bank, door_of)
        for site in range(len(door_of)):
            door = door_of[site]
            if cheapest_offer(bank.offers, site, door, truck_door) != NOWHERE:
                continue
            truck = _spare_truck(bank, site, door_of, truck_door)
            if truck == NOWHERE:
                _move(
                    bank,
                    door_of,
                    load,
                    site,
                    _served_door(bank, site, nearest[door], load, truck_door),
                )
                continue
            truck_door[truck] = door
            for gene in range(bank.door_by_gene.shape[1]):
                if bank.door_by_gene[truck, gene] == door:
                    truck_genes[row, truck] = gene


@inlined
def _spare_truck(bank: Bank, site: int, door_of: Ints, truck_door: Ints) -> int:
    """The first truck on this side that could serve the site and would leave nobody stranded."""
    spare = len(truck_door)
    for offer in range(
        bank.offers.first[site, door_of[site]], bank.offers.first[site, door_of[site] + 1]
    ):
        truck = bank.offers.truck[offer]
        old_door = truck_door[truck]
        if truck > spare or old_door == NOWHERE:
            continue
        truck_door[truck] = NOWHERE
        needed = False
        for other in range(len(door_of)):
            if door_of[other] == old_door and not needed:
                needed = cheapest_offer(bank.offers, other, old_door, truck_door) == NOWHERE
        truck_door[truck] = old_door
        if not needed:
            spare = truck
    return spare if spare < len(truck_door) else NOWHERE


@inlined
def _served_door(bank: Bank, site: int, neighbours: Ints, load: Floats, truck_door: Ints) -> int:
    """The nearest door with a truck and room for the site, or else its own."""
    chosen = NOWHERE
    for door in neighbours:
        fits = load[door] + bank.volume[site] <= bank.limit[door]
        if (
            chosen == NOWHERE
            and fits
            and cheapest_offer(bank.offers, site, door, truck_door) != NOWHERE
        ):
            chosen = door
    return neighbours[0] if chosen == NOWHERE else chosen
