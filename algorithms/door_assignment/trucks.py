"""Trucks in the search. A site's fare at a door is part of its pull, so site moves stay simple."""

import math
from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.door_assignment.cost import cheapest_offer
from ...problems.door_assignment.data import NOWHERE, Bank, Offers
from ...problems.kernels.compiling import inlined, kernel
from ...problems.kernels.random_numbers import below, uniform
from .moves import Heat, Outcome
from .state import Wing, fine

ALONE, WITH_ITS_SITES, WITH_THE_DOOR = range(3)


class Fleet(NamedTuple):
    """The trucks as one side sees them."""

    offers: Offers
    stops: Ints
    """Pairs of a truck and a door that it could work at. NOWHERE frees it for the other side."""
    door: Ints
    fare: Floats
    """By door and site: the price of the cheapest truck there, or NOWHERE if none is."""
    stranding: Floats
    """One number: what a site pays at a door where it has no truck."""

    @classmethod
    def empty(cls, bank: Bank, other: Bank) -> "Fleet":
        serves = bank.door_by_gene != NOWHERE
        shared = np.flatnonzero(serves.any(axis=1) & (other.door_by_gene != NOWHERE).any(axis=1))
        trucks = np.concatenate([np.nonzero(serves)[0], shared])
        doors = np.concatenate([bank.door_by_gene[serves], np.full(len(shared), NOWHERE)])
        fare = np.zeros((len(bank.limit), len(bank.volume)))
        door = np.full(len(serves), NOWHERE)
        return cls(bank.offers, np.column_stack([trucks, doors]), door, fare, np.zeros(1))


@inlined
def _fare(fleet: Fleet, site: int, door: int, truck_door: Ints) -> float:
    offer = cheapest_offer(fleet.offers, site, door, truck_door)
    return float(NOWHERE) if offer == NOWHERE else fleet.offers.price[offer]


@inlined
def _paid(fleet: Fleet, fare: float) -> float:
    return fleet.stranding[0] if fare == NOWHERE else fare


@kernel
def update_fares(wing: Wing, fleet: Fleet, door: int) -> None:
    for site in range(len(wing.door)):
        fare = _fare(fleet, site, door, fleet.door)
        wing.pull[door, site] += _paid(fleet, fare) - _paid(fleet, fleet.fare[door, site])
        fleet.fare[door, site] = fare


@kernel
def adapt_stranding(wing: Wing, fleet: Fleet, rise: float, fall: float, most: float) -> bool:
    """Make stranding dearer while any site is stranded, and say whether one is."""
    stranded = False
    for site in range(len(wing.door)):
        stranded |= fleet.fare[wing.door[site], site] == NOWHERE
    change = min(fleet.stranding[0] * (rise if stranded else fall), most) - fleet.stranding[0]
    fleet.stranding[0] += change
    for door in range(len(wing.load)):
        for site in range(len(wing.door)):
            wing.pull[door, site] += change if fleet.fare[door, site] == NOWHERE else 0.0
    return stranded


@kernel
def move_trucks(wing: Wing, fleet: Fleet, other: Fleet, heat: Heat, allowance: int) -> Outcome:
    """Try to send trucks to other doors, perhaps with their sites or in exchange for another."""
    site_door, truck_door = np.empty_like(wing.door), np.empty_like(fleet.door)
    costed, change = 0, 0.0
    for _ in range(min(len(fleet.door), allowance)):
        stop = below(heat.dice, len(fleet.stops))
        truck, there = fleet.stops[stop, 0], fleet.stops[stop, 1]
        here = fleet.door[truck]
        if here == there or other.door[truck] != NOWHERE:
            continue
        _propose(wing, fleet, heat, truck, there, site_door, truck_door)
        delta = _change(wing, fleet, here, there, site_door, truck_door)
        costed += 1
        if delta <= -heat.temperature * math.log(uniform(heat.dice)):
            change += delta
            for site in range(len(site_door)):
                wing.load[wing.door[site]] -= wing.volume[site]
                wing.load[site_door[site]] += wing.volume[site]
                wing.door[site] = site_door[site]
            for mover in range(len(truck_door)):
                fleet.door[mover] = truck_door[mover]
            for door in (here, there):
                if door != NOWHERE:
                    update_fares(wing, fleet, door)
    return Outcome(costed, 0, change)


@inlined
def _is_either(door: int, here: int, there: int) -> bool:
    return (door == here) | (door == there)


@inlined
def _propose(
    wing: Wing, fleet: Fleet, heat: Heat, truck: int, there: int, site_door: Ints, truck_door: Ints
) -> None:
    here = fleet.door[truck]
    between_doors = here != NOWHERE and there != NOWHERE
    company = below(heat.dice, 3) if between_doors else ALONE
    # Each truck there is as likely to be sent back as none is.
    partner, candidates = truck, 1
    for other in range(len(truck_door)):
        door = truck_door[other] = fleet.door[other]
        if company == WITH_THE_DOOR and _is_either(door, here, there):
            truck_door[other] = here + there - door
        elif door == there and between_doors:
            candidates += 1
            partner = other if below(heat.dice, candidates) == 0 else partner
    truck_door[partner] = here
    truck_door[truck] = there
    for site in range(len(site_door)):
        door = site_door[site] = wing.door[site]
        if company != ALONE and _is_either(door, here, there):
            offer = cheapest_offer(fleet.offers, site, door, fleet.door)
            loses_truck = offer != NOWHERE and truck_door[fleet.offers.truck[offer]] != door
            if company == WITH_THE_DOOR or loses_truck:
                site_door[site] = here + there - door


@inlined
def _change(
    wing: Wing, fleet: Fleet, here: int, there: int, site_door: Ints, truck_door: Ints
) -> float:
    """The change in cost plus fines, which only the sites at the two doors have a part in."""
    delta = carried = 0.0
    for site in range(len(site_door)):
        old, new = wing.door[site], site_door[site]
        if _is_either(old, here, there):
            travel = wing.pull[new, site] - _paid(fleet, fleet.fare[new, site])
            delta += (
                travel + _paid(fleet, _fare(fleet, site, new, truck_door)) - wing.pull[old, site]
            )
            carried += wing.volume[site] * (int(new == there) - int(old == there))
    if carried:
        delta += fine(wing, here, wing.load[here] - carried) - fine(wing, here, wing.load[here])
        delta += fine(wing, there, wing.load[there] + carried) - fine(wing, there, wing.load[there])
    return delta
