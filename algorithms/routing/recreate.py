"""Greedy insertion with blinks (Christiaens and Vanden Berghe 2020).

Each unassigned site goes where it costs least, but a few positions are skipped by chance.
"""

import numpy as np

from ...problems import Floats
from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import RandomState, below, uniform
from ...problems.network import ANYWHERE
from ...problems.routing.data import RoutingData
from .neighbours import Neighbours
from .ruin import drop_assigned
from .state import (
    OFF,
    UNLINKED,
    RouteSet,
    added_excess,
    added_time,
    leg,
    link,
    route_of,
    set_base,
    stop_of,
)

BLINK_RATE = 0.01
# A route is searched throughout if it has one of a site's nearest. Others only at their two ends.
NEAREST = 16


@helper
def recreate(
    data: RoutingData,
    neighbours: Neighbours,
    state: RouteSet,
    random_state: RandomState,
    keys: Floats,
    cost_limit: float,
) -> bool:
    """Insert the unassigned sites that fit.

    False if the cost or a route's time passes its limit.
    """
    totals, ruined = state.totals[0], state.totals[0].stamp
    if neighbours.is_mixed:
        _downsize(data, state)
    _sort_unassigned(data, neighbours, state, random_state, keys)
    for index in range(totals.unassigned):
        _insert(data, neighbours, state, random_state, state.unassigned[np.uint64(index)], ruined)
        if totals.cost > cost_limit:
            return False
    drop_assigned(state)
    # Where a detour is quicker than the direct leg, losing a site can make a route longer.
    for entry in range(totals.entries if state.is_timed else 0):
        if state.journal[entry, 0] == UNLINKED:
            number = stop_of(state, state.journal[entry, 2]).route
            if number != OFF and route_of(state, number).time > route_of(state, number).limit:
                return False
    return True


@helper
def _sort_unassigned(
    data: RoutingData,
    neighbours: Neighbours,
    state: RouteSet,
    random_state: RandomState,
    keys: Floats,
) -> None:
    """At random, the heaviest first, the farthest first, or the nearest, as 4 to 4 to 2 to 1."""
    way = below(random_state, 11)
    for index in range(state.totals[0].unassigned):
        site, place = state.unassigned[np.uint64(index)], index
        if way < 8:
            key = uniform(random_state) if way < 4 else -data.quantity[np.uint64(site)]
        else:
            key = neighbours.alone[np.uint64(site)] * (1 if way == 10 else -1)
        while place and keys[np.uint64(place - 1)] > key:
            keys[np.uint64(place)] = keys[np.uint64(place - 1)]
            state.unassigned[np.uint64(place)] = state.unassigned[np.uint64(place - 1)]
            place -= 1
        keys[np.uint64(place)], state.unassigned[np.uint64(place)] = key, site


@helper
def _insert(
    data: RoutingData,
    neighbours: Neighbours,
    state: RouteSet,
    random_state: RandomState,
    site: int,
    ruined: int,
) -> None:
    """Put a site at its cheapest position, which may be a new route. If none fits, leave it."""
    totals, side = state.totals[0], int(site >= data.suppliers)
    quantity, pin = data.quantity[np.uint64(site)], data.pin[np.uint64(site)]
    totals.stamp += 1
    stamp, is_symmetric = totals.stamp, data.is_symmetric
    for rank in range(np.uint64(min(NEAREST, neighbours.near.shape[1]))):
        number = stop_of(state, neighbours.near[np.uint64(site), rank]).route
        if number != OFF:
            route_of(state, number).seen = stamp
    least, best, best_vehicle = np.inf, OFF, OFF
    for rank in range(np.uint64(state.in_use[side])):
        number = state.route_order[np.uint64(side), rank]
        route = route_of(state, number)
        if route.spare_capacity < quantity and not (neighbours.is_mixed and route.seen == stamp):
            continue
        if pin != ANYWHERE and pin != route.dock:
            continue
        vehicle, extra, limit = route.vehicle, 0.0, route.limit
        if route.spare_capacity < quantity:
            vehicle = _cheapest_vehicle(data, state, number, quantity)
            if vehicle == OFF:
                continue
            extra = data.fleet.fixed_cost[vehicle] - data.fleet.fixed_cost[route.vehicle]
            limit = min(data.fleet.max_time[vehicle], state.limits[side])
        if state.has_dock_rules:
            extra += totals.penalty_weight * added_excess(data, state, route.dock, side, quantity)
        if extra >= least:
            continue
        head = at = data.sites + number
        is_near = route.seen == stamp or route.ruined == ruined
        for _ in range(route.size + 1 if is_near else 2):
            stop = stop_of(state, at)
            there = stop_of(state, stop.after).place
            inward = leg(data, site, stop.place) if is_symmetric else leg(data, stop.place, site)
            added = extra + inward + leg(data, site, there) - stop.leg
            if added < least and uniform(random_state) > BLINK_RATE:  # noqa: SIM102
                if (
                    not state.is_timed
                    or route.time + added_time(data, stop.place, site, there) <= limit
                ):
                    least, best, best_vehicle = added, at, vehicle
            at = stop.after if is_near else stop_of(state, head).before
    if least > neighbours.alone[np.uint64(site)] or (
        state.has_dock_rules and totals.excess > data.tolerance
    ):
        base = _best_base(data, neighbours, state, site, least)
        if base != OFF:
            number = state.route_order[side, state.in_use[side]]
            set_base(data, state, number, neighbours.dock[base], neighbours.vehicle[base])
            route_of(state, number).ruined = ruined
            best, best_vehicle = data.sites + number, neighbours.vehicle[base]
    if best != OFF:
        number = stop_of(state, best).route
        if best_vehicle != route_of(state, number).vehicle:
            set_base(data, state, number, route_of(state, number).dock, best_vehicle)
        link(data, state, site, best)


@helper
def _best_base(
    data: RoutingData, neighbours: Neighbours, state: RouteSet, site: int, least: float
) -> int:
    """Where a new route for the site costs less than `least`, if anywhere."""
    fleet = data.fleet
    side = int(site >= data.suppliers)
    quantity = data.quantity[site]
    best = OFF
    for base in range(neighbours.first_base[side], neighbours.first_base[side + 1]):
        dock, vehicle = neighbours.dock[base], neighbours.vehicle[base]
        place = data.sites + dock
        added = fleet.fixed_cost[vehicle] + leg(data, place, site) + leg(data, site, place)
        if state.has_dock_rules:
            added += state.totals[0].penalty_weight * added_excess(
                data, state, dock, side, quantity
            )
        if (
            added < least
            and state.used[vehicle] < fleet.number[vehicle]
            and quantity <= fleet.capacity[vehicle]
        ):
            in_time = added_time(data, place, site, place) <= min(
                fleet.max_time[vehicle], state.limits[side]
            )
            if in_time and (data.pin[site] == ANYWHERE or data.pin[site] == dock):
                least, best = added, base
    return best


@helper
def _cheapest_vehicle(data: RoutingData, state: RouteSet, number: int, more: float) -> int:
    """Of those that could drive this route with so much more load."""
    route, fleet, best = route_of(state, number), data.fleet, OFF
    load = fleet.capacity[route.vehicle] - route.spare_capacity + more
    for vehicle in range(
        fleet.pickups if route.side else 0, len(fleet.home) if route.side else fleet.pickups
    ):
        is_free = vehicle == route.vehicle or state.used[vehicle] < fleet.number[vehicle]
        is_here = fleet.home[vehicle] == ANYWHERE or fleet.home[vehicle] == route.dock
        fits = (
            is_free
            and is_here
            and load <= fleet.capacity[vehicle]
            and route.time <= fleet.max_time[vehicle]
        )
        if fits and (best == OFF or fleet.fixed_cost[vehicle] < fleet.fixed_cost[best]):
            best = vehicle
    return best


@helper
def _downsize(data: RoutingData, state: RouteSet) -> None:
    """A route that has just lost sites gives up its vehicle for a cheaper one, if one will do."""
    last, fixed_cost = OFF, data.fleet.fixed_cost
    for entry in range(state.totals[0].entries):
        number = (
            stop_of(state, state.journal[entry, 2]).route
            if state.journal[entry, 0] == UNLINKED
            else OFF
        )
        if number != OFF and number != last and route_of(state, number).size:
            route = route_of(state, number)
            vehicle = _cheapest_vehicle(data, state, number, 0.0)
            last = number
            if vehicle != OFF and fixed_cost[vehicle] < fixed_cost[route.vehicle]:
                set_base(data, state, number, route.dock, vehicle)
