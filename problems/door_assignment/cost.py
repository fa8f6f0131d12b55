"""The compiled cost, and the arrays that it and the other kernels work on.

A genome is each origin's door, each destination's door, and then for each truck which of the doors
that it has costs for it works at. A site takes the cheapest truck at its door.
"""

from typing import NamedTuple

import numpy as np

from ..compiled import inlined, kernel
from ..genome import Floats, Ints
from .terminal import Flows, Side, Terminal

NOWHERE = -1


class Offers(NamedTuple):
    """The truck costs of one side, sorted by site, then door, then price."""

    first: Ints
    """The offers for a site at a door run from `first[site, door]` to `first[site, door + 1]`."""
    truck: Ints
    price: Floats
    """For the site's whole volume."""


class Bank(NamedTuple):
    """One side's sites and doors, as the kernels see them."""

    volume: Floats
    limit: Floats
    offers: Offers
    door_by_gene: Ints
    """For each truck and value of its gene, the door on this side, or NOWHERE."""


def build_banks(terminal: Terminal) -> tuple[Bank, Bank]:
    doors_of: dict[str, dict[str, None]] = {truck: {} for truck in terminal.trucks}
    for truck, _, door in terminal.truck_costs:
        doors_of[truck][door] = None
    inbound, outbound = (_bank(terminal, side, doors_of) for side in terminal.sides)
    return inbound, outbound


def _bank(terminal: Terminal, side: Side, doors_of: dict[str, dict[str, None]]) -> Bank:
    sites, doors, trucks = (
        {name: index for index, name in enumerate(names)}
        for names in (side.sites, side.doors, doors_of)
    )
    offers = sorted(
        (
            sites[site] * (len(doors) + 1) + doors[door],
            cost * side.volume[sites[site]],
            trucks[truck],
        )
        for (truck, site, door), cost in terminal.truck_costs.items()
        if door in doors
    )
    slot, price, truck = np.array(offers).reshape(-1, 3).T.copy()
    first = np.searchsorted(slot, np.arange(len(sites) * (len(doors) + 1))).reshape(len(sites), -1)
    door_by_gene = np.full((len(trucks), max(map(len, doors_of.values()), default=0)), NOWHERE)
    for row, names in zip(door_by_gene, doors_of.values(), strict=True):
        row[: len(names)] = [doors.get(name, NOWHERE) for name in names]
    return Bank(side.volume, side.limit, Offers(first, truck.astype(np.int64), price), door_by_gene)


@inlined
def cheapest_offer(offers: Offers, site: int, door: int, truck_door: Ints) -> int:
    """The best offer from a truck that works at the door, or NOWHERE."""
    offer, end = offers.first[site, door], offers.first[site, door + 1]
    while offer < end and truck_door[offers.truck[offer]] != door:
        offer += 1
    return offer if offer < end else NOWHERE


@kernel
def truck_doors(bank: Bank, truck_genes: Ints) -> Ints:
    doors = np.empty(len(truck_genes), np.int64)
    for truck in range(len(doors)):
        doors[truck] = bank.door_by_gene[truck, truck_genes[truck]]
    return doors


@kernel
def door_loads(bank: Bank, door_of: Ints) -> Floats:
    load = np.zeros(len(bank.limit))
    for site in range(len(door_of)):
        load[door_of[site]] += bank.volume[site]
    return load


@kernel
def batch_costs(
    genomes: Ints, banks: tuple[Bank, Bank], flows: Flows, distance: Floats
) -> tuple[Floats, Floats]:
    cost, violation = np.zeros((len(genomes), 1)), np.zeros(len(genomes))
    origins = len(banks[0].volume)
    sites = origins + len(banks[1].volume)
    for row in range(len(genomes)):
        inbound, outbound = genomes[row, :origins], genomes[row, origins:sites]
        cost[row, 0] = _travel(flows, distance, inbound, outbound)
        for bank, door_of in ((banks[0], inbound), (banks[1], outbound)):
            fares, stranded = _fares(bank, door_of, genomes[row, sites:])
            cost[row, 0] += fares
            violation[row] += _overload(bank, door_of) + stranded
    return cost, violation


@inlined
def _travel(flows: Flows, distance: Floats, inbound: Ints, outbound: Ints) -> float:
    # Unsigned indices spare a test for negative ones, which is half the work of this loop.
    travel = 0.0
    for flow in range(len(flows.trips)):
        start = np.uint64(inbound[np.uint64(flows.origin[flow])])
        end = np.uint64(outbound[np.uint64(flows.destination[flow])])
        travel += flows.trips[flow] * distance[start, end]
    return travel


@inlined
def _overload(bank: Bank, door_of: Ints) -> float:
    load, overload = door_loads(bank, door_of), 0.0
    for door in range(len(load)):
        overload += max(load[door] - bank.limit[door], 0.0)
    return overload


@inlined
def _fares(bank: Bank, door_of: Ints, truck_genes: Ints) -> tuple[float, float]:
    """What the sites pay their trucks, and a measure of the sites that have none."""
    fares = stranded = 0.0
    if len(truck_genes):
        truck_door = truck_doors(bank, truck_genes)
        for site in range(len(door_of)):
            offer = cheapest_offer(bank.offers, site, door_of[site], truck_door)
            if offer == NOWHERE:
                stranded += 1 + bank.volume[site]
            else:
                fares += bank.offers.price[offer]
    return fares, stranded
