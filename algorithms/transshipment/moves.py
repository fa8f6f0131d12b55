"""The moves of the annealer: reroute a shipment, exchange two, or empty a part-filled truck."""

import math
from typing import NamedTuple

import numpy as np

from ...problems import Ints
from ...problems.kernels.compiling import helper, lean
from ...problems.kernels.random_numbers import Dice, below, uniform
from ...problems.transshipment.cost import trucks_for
from ...problems.transshipment.data import Paths
from .state import LONGEST_MOVE, Loads, shift, undo

REROUTES, EXCHANGES = 40, 45
"""Of a hundred moves. The rest empty a truck."""


class Choices(NamedTuple):
    """A resource is a lane or, numbered after those, a supply."""

    starts: Ints
    """Of each demand's paths."""
    open_demands: Ints
    """Those that have more than one."""
    users: Ints
    """The paths that use each resource."""
    user_starts: Ints


def build_choices(paths: Paths) -> Choices:
    resources = np.concatenate([*paths.lanes.T, len(paths.leg) + paths.supply])
    order, count = resources.argsort(kind="stable"), len(paths.leg) + len(paths.available)
    return Choices(
        paths.starts,
        np.flatnonzero(np.diff(paths.starts) > 1),
        order % max(len(paths.demand), 1),
        resources[order].searchsorted(np.arange(count + 1)),
    )


@lean
def anneal(loads: Loads, choices: Choices, dice: Dice, moves: int, temperature: float) -> None:
    for _ in range(moves):
        loads.terms[0].shifts = 0
        demand = choices.open_demands[below(dice, len(choices.open_demands))]
        source = _shipment_of(loads, choices, dice, demand)
        target, kind = _other_path(loads, choices, dice, source), below(dice, 100)
        if kind < REROUTES:
            change = _move(loads, source, target, _amount(loads, dice, source, target))
        elif kind < REROUTES + EXCHANGES:
            change = _exchange(loads, choices, dice, source, target)
        else:
            change = _empty_a_truck(loads, choices, dice, source, target)
        is_hopeless = loads.terms[0].overdrawn > 0 or change > 20 * temperature
        if is_hopeless or (change > 0 and change > -temperature * math.log(uniform(dice))):
            undo(loads)


@helper
def _move(loads: Loads, source: int, target: int, units: int) -> float:
    return shift(loads, source, -units) + shift(loads, target, units)


@helper
def _exchange(loads: Loads, choices: Choices, dice: Dice, source: int, target: int) -> float:
    """Reroute a shipment, and have another make room for it on a lane or at a supply."""
    units, side = _amount(loads, dice, source, target), below(dice, 2)
    supply = loads.paths[target].supply
    if supply != loads.paths[source].supply and loads.left[supply] < units:
        side = 2
    partner = _shipment_on(loads, choices, dice, _resource(loads, target, side))
    if partner < 0 or loads.paths[partner].demand == loads.paths[source].demand:
        return _move(loads, source, target, units)
    refuge = _path_by(loads, choices, dice, partner, side, _resource(loads, source, side))
    returned = loads.paths[partner].flow
    if below(dice, 3):
        units = returned = min(units, returned)
    return _move(loads, source, target, units) + _move(loads, partner, refuge, returned)


@helper
def _empty_a_truck(loads: Loads, choices: Choices, dice: Dice, source: int, target: int) -> float:
    """Move a lane's last truck or two, as far as can be to the lane that the target takes."""
    side = below(dice, 2) if loads.paths[source].last < len(loads.lanes) - 1 else 0
    lane, new_lane = _resource(loads, source, side), _resource(loads, target, side)
    left, change = _overhang(loads, lane), 0.0
    if below(dice, 4) == 0:
        left = min(left + int(loads.terms[0].capacity), int(loads.lanes[lane].units))
    while left > 0 and source >= 0 and loads.terms[0].shifts < LONGEST_MOVE:
        units = min(left, loads.paths[source].flow)
        change += _move(loads, source, target, units)
        left -= units
        source = _shipment_on(loads, choices, dice, lane)
        if source >= 0:
            target = _path_by(loads, choices, dice, source, side, new_lane)
    return change


@helper
def _amount(loads: Loads, dice: Dice, source: int, target: int) -> int:
    """All of a shipment, a few units, or just what empties a truck or fills one."""
    flow, kind = loads.paths[source].flow, below(dice, 8)
    if kind < 2:
        units = _overhang(loads, _resource(loads, source, kind))
    elif kind < 4:
        units = int(loads.terms[0].capacity) - _overhang(loads, _resource(loads, target, kind - 2))
    else:
        units = flow if kind < 6 else 1 + int(flow * uniform(dice) ** 3)
    return units if 0 < units < flow else flow


@helper
def _overhang(loads: Loads, lane: int) -> int:
    """The units that keep a lane's last truck on the road."""
    units, capacity = loads.lanes[lane].units, loads.terms[0].capacity
    return math.ceil(units - (trucks_for(units, capacity) - 1) * capacity - 1e-9)


@helper
def _resource(loads: Loads, number: int, side: int) -> int:
    """A path's first lane, its last, or its supply. A direct path's one lane is first and last."""
    path = loads.paths[number]
    if side == 2:
        return len(loads.lanes) + path.supply
    return path.last if side and path.last < len(loads.lanes) - 1 else path.first


@helper
def _shipment_of(loads: Loads, choices: Choices, dice: Dice, demand: int) -> int:
    first, end = choices.starts[demand], choices.starts[demand + 1]
    path = first + below(dice, end - first)
    while not loads.paths[path].flow:
        path = path + 1 if path + 1 < end else first
    return path


@helper
def _shipment_on(loads: Loads, choices: Choices, dice: Dice, resource: int) -> int:
    """Or -1 if there is none."""
    first, end = choices.user_starts[resource], choices.user_starts[resource + 1]
    place = first + below(dice, end - first)
    is_idle = resource < len(loads.lanes) and loads.lanes[resource].units == 0
    for _ in range(0 if is_idle else end - first):
        if loads.paths[choices.users[place]].flow:
            return choices.users[place]
        place = place + 1 if place + 1 < end else first
    return -1


@helper
def _other_path(loads: Loads, choices: Choices, dice: Dice, path: int) -> int:
    """For the same demand, if it has one. Those that are cheap in full trucks are the likelier."""
    demand = loads.paths[path].demand
    first, others = choices.starts[demand], choices.starts[demand + 1] - choices.starts[demand] - 1
    other = first + int((1 - uniform(dice)) ** 2 * others)
    return other + (other >= path) if others else path


@helper
def _path_by(
    loads: Loads, choices: Choices, dice: Dice, path: int, side: int, resource: int
) -> int:
    """Another path for the same demand, which uses this resource if any does."""
    demand, other = loads.paths[path].demand, _other_path(loads, choices, dice, path)
    first, end = choices.starts[demand], choices.starts[demand + 1]
    for _ in range(end - first):
        if other != path and _resource(loads, other, side) == resource:
            break
        other = other + 1 if other + 1 < end else first
    return other
