"""The compiled cost of door assignment.

A genome is each origin's door, each destination's door, and then for each truck which of the doors
that it has costs for it works at. A site takes the cheapest truck at its door.
"""

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import inlined, kernel
from .data import NOWHERE, Bank, Offers
from .tables import Flows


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
