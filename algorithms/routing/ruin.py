"""Taking sites off their routes: by adjacent strings (Christiaens and Vanden Berghe 2020), or by
giving a route another dock or vehicle and dropping what no longer fits.
"""

import numpy as np

from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import RandomState, below, uniform
from ...problems.network import ANYWHERE
from ...problems.routing.data import RoutingData
from .neighbours import Neighbours
from .state import OFF, RouteSet, added_time, leg, link, route_of, set_base, stop_of, unlink

MEAN_REMOVED, LONGEST_STRING = 10, 10
SPLIT_RATE, SPLIT_DEPTH = 0.5, 0.1


@helper
def remove_strings(
    data: RoutingData, neighbours: Neighbours, state: RouteSet, random_state: RandomState, seed: int
) -> None:
    """Remove a string of sites from each of a few routes near the seed."""
    side = int(seed >= data.suppliers)
    sites = data.sites - data.suppliers if side else data.suppliers
    longest = min(LONGEST_STRING, sites / max(state.in_use[side] + state.hidden[side], 1))
    strings = int(uniform(random_state) * (4 * MEAN_REMOVED / (1 + longest) - 1) + 0.999999)
    state.totals[0].stamp += 1
    stamp = state.totals[0].stamp
    for rank in range(neighbours.near.shape[1]):
        site = neighbours.near[np.uint64(seed), np.uint64(rank)]
        number = stop_of(state, site).route
        if number != OFF and route_of(state, number).ruined != stamp:
            route_of(state, number).ruined = stamp
            _remove_string(data, state, random_state, site, longest)
            strings -= 1
            if strings <= 0:
                break


@helper
def _remove_string(
    data: RoutingData, state: RouteSet, random_state: RandomState, site: int, longest: float
) -> None:
    """A string through the site, which may keep a stretch in its middle."""
    size = route_of(state, stop_of(state, site).route).size
    length, kept = min(int(uniform(random_state) * min(size, longest) + 1), size), 0
    if 1 < length < size and uniform(random_state) <= SPLIT_RATE:
        kept = 1
        while length + kept < size and uniform(random_state) > SPLIT_DEPTH:
            kept += 1
    # It starts some way back from the site, and further if it would run past the end.
    first, last, span = site, site, 1
    for _ in range(below(random_state, length + kept)):
        if stop_of(state, first).before < data.sites:
            first, span = stop_of(state, first).before, span + 1
    for _ in range(length + kept - span):
        if stop_of(state, last).after < data.sites:
            last = stop_of(state, last).after
        else:
            first = stop_of(state, first).before
    gap = 1 + below(random_state, length - 1) if kept else length
    for place in range(length + kept):
        following = stop_of(state, first).after
        if not gap <= place < gap + kept:
            unlink(data, state, first)
        first = following


@helper
def change_base(
    data: RoutingData, neighbours: Neighbours, state: RouteSet, random_state: RandomState, seed: int
) -> None:
    """Move the seed's route to another base. It may trade with a route that is there."""
    number = stop_of(state, seed).route
    route = route_of(state, number)
    first = neighbours.first_base[route.side]
    count = neighbours.first_base[route.side + 1] - neighbours.first_base[route.side]
    base, rival = first + below(random_state, count), first + below(random_state, count)
    if leg(data, seed, data.sites + neighbours.dock[rival]) < leg(
        data, seed, data.sites + neighbours.dock[base]
    ):
        base = rival
    dock = neighbours.dock[base]
    vehicle = neighbours.vehicle[base]
    old_dock = route.dock
    old_vehicle = route.vehicle
    is_taken = vehicle != old_vehicle and state.used[vehicle] >= data.fleet.number[vehicle]
    if is_taken or (dock != old_dock and state.has_dock_rules and below(random_state, 2)):
        other = _route_with(state, random_state, route.side, dock, vehicle, is_taken)
        if other != OFF:
            its_dock, its_vehicle = route_of(state, other).dock, route_of(state, other).vehicle
            if vehicle != old_vehicle:
                stays = (
                    is_taken
                    and data.fleet.home[old_vehicle] == ANYWHERE
                    and below(random_state, 2) == 0
                )
                _move(data, state, other, its_dock if stays else old_dock, old_vehicle)
            elif data.fleet.home[its_vehicle] == ANYWHERE:
                _move(data, state, other, old_dock, its_vehicle)
    if vehicle == old_vehicle or state.used[vehicle] < data.fleet.number[vehicle]:
        _move(data, state, number, dock, vehicle)


@helper
def _route_with(
    state: RouteSet, random_state: RandomState, side: int, dock: int, vehicle: int, by_vehicle: bool
) -> int:
    """A random route that has this vehicle, or else this dock. OFF if there is none."""
    count = state.in_use[side]
    start = below(random_state, count)
    for step in range(count):
        number = state.route_order[side, (start + step) % count]
        route = route_of(state, number)
        if route.vehicle == vehicle if by_vehicle else route.dock == dock:
            return number
    return OFF


@helper
def _move(data: RoutingData, state: RouteSet, number: int, dock: int, vehicle: int) -> None:
    """Cut the ring of sites where the dock fits best, and relink them while they fit."""
    head, totals, size = data.sites + number, state.totals[0], route_of(state, number).size
    base, place = totals.unassigned, data.sites + dock
    for _ in range(size):
        unlink(data, state, stop_of(state, head).after)
    start, least = 0, np.inf
    for cut in range(size):
        last, first = state.unassigned[base + (cut + size - 1) % size], state.unassigned[base + cut]
        added = leg(data, last, place) + leg(data, place, first) - leg(data, last, first)
        if added < least:
            start, least = cut, added
    set_base(data, state, number, dock, vehicle)
    for step in range(size):
        append(data, state, number, state.unassigned[base + (start + step) % size])
    drop_assigned(state)


@helper
def append(data: RoutingData, state: RouteSet, number: int, site: int) -> None:
    """Put a site at the end of a route, if it may be there."""
    route, last = route_of(state, number), stop_of(state, data.sites + number).before
    time = added_time(data, stop_of(state, last).place, site, data.sites + route.dock)
    is_free = data.pin[site] == ANYWHERE or data.pin[site] == route.dock
    if (
        is_free
        and data.quantity[site] <= route.spare_capacity
        and (not state.is_timed or route.time + time <= route.limit)
    ):
        link(data, state, site, last)


@helper
def drop_assigned(state: RouteSet) -> None:
    """Drop from the list of unassigned sites those that are now on a route."""
    count = 0
    for index in range(state.totals[0].unassigned):
        state.unassigned[count] = state.unassigned[index]
        count += stop_of(state, state.unassigned[index]).route == OFF
    state.totals[0].unassigned = count
