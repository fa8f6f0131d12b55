"""The layout of a genome, and its compiled cost.

Each side has a permutation of its sites and separators. A separator opens the route of one slot,
and the genes before the first belong to the side's first slot. Two runs of integers then give each
slot its dock and its vehicle.
"""

from typing import Any, NamedTuple

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import helper, kernel
from ..network import ANYWHERE
from .data import RoutingData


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
def base(data: RoutingData, side: Side, genes: Ints, slot: int) -> tuple[int, int]:
    """The dock and the vehicle of a slot. A vehicle that has a home starts from there."""
    vehicle = genes[side.vehicles + slot]
    home = data.fleet.home[vehicle]
    return genes[side.docks + slot] if home == ANYWHERE else home, vehicle


@kernel
def batch_costs(data: RoutingData, sides: Sides, genomes: Ints) -> tuple[Floats, Floats]:
    """The cost and the violation of each genome."""
    costs, violation = np.zeros((len(genomes), 1)), np.zeros(len(genomes))
    handled, visits = np.zeros((len(data.fixed_cost), 2)), np.zeros(len(data.fixed_cost))
    used, typical = np.zeros(len(data.fleet.home)), data.quantity.mean() + 1e-300
    for row in range(len(genomes)):
        handled[:], visits[:], used[:] = 0, 0, 0
        cost = broken = longest = excess = 0.0
        for index in range(2):
            part = _drive(data, sides[index], genomes[row], handled[:, index], visits, used)
            cost = cost + part[0]
            broken = broken + part[1]
            excess = excess + part[2]
            longest = longest + part[3]
        opened = 0
        for dock in range(len(visits)):
            if visits[dock]:
                cost, opened = cost + data.fixed_cost[dock], opened + 1
                excess += dock_excess(data, dock, handled[dock, 0], handled[dock, 1])
        for vehicle in range(len(used)):
            broken += max(used[vehicle] - data.fleet.number[vehicle], 0)
        broken += excess / typical + max(opened - data.max_open, 0) + _overrun(longest, data.span)
        # However slight, a breach must show in a score.
        costs[row, 0], violation[row] = cost, broken + 1e-6 * (broken > 0)
    return costs, violation


@helper
def dock_excess(data: RoutingData, dock: int, received: float, shipped: float) -> float:
    """By how much a dock passes its throughput, or ships more than it receives."""
    excess = max(received - data.throughput[dock], 0.0) + max(shipped - data.throughput[dock], 0.0)
    return excess + (max(shipped - received - data.tolerance, 0.0) if data.suppliers else 0.0)


@helper
def _overrun(time: float, limit: float) -> float:
    """A violation for passing a time limit, which does not depend on the unit of time."""
    return 10 * (time - limit) / (time + abs(limit)) if time > limit else 0.0


@helper
def _drive(
    data: RoutingData, side: Side, genes: Ints, handled: Floats, visits: Floats, used: Floats
) -> tuple[float, float, float, float]:
    """The cost of one side's routes, the rules they break, their overload, and the longest."""
    cost = broken = overload = longest = 0.0
    slot, position, fleet = 0, side.start, data.fleet
    while position < side.end:
        if genes[position] < side.sites:
            dock, vehicle = base(data, side, genes, slot)
            here, load, time, is_back = data.sites + dock, 0.0, 0.0, False
            while not is_back:
                is_back = position == side.end or genes[position] >= side.sites
                there = data.sites + dock if is_back else side.first_site + genes[position]
                leg = data.cost[here, there]
                cost, broken = (cost + leg, broken) if leg < data.no_link else (cost, broken + 1)
                time += data.time[here, there] * data.pace
                if not is_back:
                    load, time = load + data.quantity[there], time + data.service[there]
                    broken += data.pin[there] != ANYWHERE and data.pin[there] != dock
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


@kernel
def genome_cost(genes: Ints, arguments: Any) -> tuple[float, float]:
    """`batch_costs` for one genome, in the form of `Problem.compiled_cost`."""
    costs, violation = batch_costs(arguments[0], arguments[1], genes.reshape(1, -1))
    return costs[0, 0], violation[0]
