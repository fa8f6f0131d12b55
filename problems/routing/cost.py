"""The layout of a genome, and its compiled cost.

Each side has a permutation of its sites and separators. A separator opens the route of one slot,
and the genes before the first belong to the side's first slot. Two runs of integers then give each
slot its dock and its vehicle.
"""

from typing import NamedTuple

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import helper, kernel
from ..network import ANYWHERE
from .data import Roads


class Side(NamedTuple):
    """Where one side's genes are."""

    first_site: int
    sites: int
    start: int
    end: int
    docks: int
    """The place of its first slot's dock."""
    vehicles: int


Sides = tuple[Side, Side]


@helper
def base(roads: Roads, side: Side, genes: Ints, slot: int) -> tuple[int, int]:
    """The dock and the vehicle of a slot. A vehicle that has a home starts from there."""
    vehicle = genes[side.vehicles + slot]
    home = roads.fleet.home[vehicle]
    return genes[side.docks + slot] if home == ANYWHERE else home, vehicle


@kernel
def batch_costs(roads: Roads, sides: Sides, genomes: Ints) -> tuple[Floats, Floats]:
    costs, violation = np.zeros((len(genomes), 1)), np.zeros(len(genomes))
    handled, visits = np.zeros((len(roads.fixed_cost), 2)), np.zeros(len(roads.fixed_cost))
    used, typical = np.zeros(len(roads.fleet.home)), roads.quantity.mean() + 1e-300
    for row in range(len(genomes)):
        handled[:], visits[:], used[:] = 0, 0, 0
        cost = broken = longest = excess = 0.0
        for index in range(2):
            part = _drive(roads, sides[index], genomes[row], handled[:, index], visits, used)
            cost = cost + part[0]
            broken = broken + part[1]
            excess = excess + part[2]
            longest = longest + part[3]
        opened = 0
        for dock in range(len(visits)):
            if visits[dock]:
                cost, opened = cost + roads.fixed_cost[dock], opened + 1
                excess += dock_excess(roads, dock, handled[dock, 0], handled[dock, 1])
        for vehicle in range(len(used)):
            broken += max(used[vehicle] - roads.fleet.number[vehicle], 0)
        broken += excess / typical + max(opened - roads.max_open, 0) + _overrun(longest, roads.span)
        # However slight, a breach must show in a score.
        costs[row, 0], violation[row] = cost, broken + 1e-6 * (broken > 0)
    return costs, violation


@helper
def dock_excess(roads: Roads, dock: int, received: float, shipped: float) -> float:
    excess = max(received - roads.throughput[dock], 0.0) + max(
        shipped - roads.throughput[dock], 0.0
    )
    return excess + (max(shipped - received - roads.tolerance, 0.0) if roads.suppliers else 0.0)


@helper
def _overrun(time: float, limit: float) -> float:
    return 10 * (time - limit) / (time + abs(limit)) if time > limit else 0.0


@helper
def _drive(
    roads: Roads, side: Side, genes: Ints, handled: Floats, visits: Floats, used: Floats
) -> tuple[float, float, float, float]:
    """The cost of one side's routes, the rules they break, their overload, and the longest."""
    cost = broken = overload = longest = 0.0
    slot, position, fleet = 0, side.start, roads.fleet
    while position < side.end:
        if genes[position] < side.sites:
            dock, vehicle = base(roads, side, genes, slot)
            here, load, time, is_back = roads.sites + dock, 0.0, 0.0, False
            while not is_back:
                is_back = position == side.end or genes[position] >= side.sites
                there = roads.sites + dock if is_back else side.first_site + genes[position]
                leg = roads.cost[here, there]
                cost, broken = (cost + leg, broken) if leg < roads.no_link else (cost, broken + 1)
                time += roads.time[here, there] * roads.pace
                if not is_back:
                    load, time = load + roads.quantity[there], time + roads.service[there]
                    broken += roads.pin[there] != ANYWHERE and roads.pin[there] != dock
                    here, position = there, position + 1
            cost, longest = cost + fleet.fixed_cost[vehicle], max(longest, time)
            overload += max(load - fleet.capacity[vehicle], 0.0)
            broken += _overrun(time, fleet.max_time[vehicle])
            handled[dock] += load
            visits[dock] += 1
            used[vehicle] += 1
        else:
            slot, position = genes[position] - side.sites + 1, position + 1
    return cost, broken, overload, longest
