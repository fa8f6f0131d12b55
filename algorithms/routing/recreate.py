"""Putting loose sites back, each where it costs least, with a few places overlooked by chance."""

import numpy as np

from ...problems import Floats
from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import Dice, below, uniform
from ...problems.network import ANYWHERE
from ...problems.routing.data import Roads
from .neighbours import Ground
from .ruin import drop_linked
from .state import (
    OFF,
    UNLINKED,
    Tours,
    added_excess,
    added_time,
    leg,
    link,
    rebase,
    route_of,
    stop_of,
)

BLINK_RATE = 0.01
# A route is searched throughout if it has one of a site's nearest. Others only at their two ends.
NEAREST = 16


@helper
def recreate(
    roads: Roads, ground: Ground, tours: Tours, dice: Dice, keys: Floats, ceiling: float
) -> bool:
    """False if the cost passes the ceiling, or a route its time. Sites with no place stay loose."""
    totals, ruined = tours.totals[0], tours.totals[0].stamp
    if ground.is_mixed:
        _downsize(roads, tours)
    _sort_loose(roads, ground, tours, dice, keys)
    for index in range(totals.loose):
        _insert(roads, ground, tours, dice, tours.loose[np.uint64(index)], ruined)
        if totals.cost > ceiling:
            return False
    drop_linked(tours)
    # Where a detour is quicker than the direct leg, losing a site can make a route longer.
    for entry in range(totals.entries if tours.is_timed else 0):
        if tours.journal[entry, 0] == UNLINKED:
            number = stop_of(tours, tours.journal[entry, 2]).route
            if number != OFF and route_of(tours, number).time > route_of(tours, number).limit:
                return False
    return True


@helper
def _sort_loose(roads: Roads, ground: Ground, tours: Tours, dice: Dice, keys: Floats) -> None:
    """At random, the heaviest first, the farthest first, or the nearest, as 4 to 4 to 2 to 1."""
    way = below(dice, 11)
    for index in range(tours.totals[0].loose):
        site, place = tours.loose[np.uint64(index)], index
        if way < 8:
            key = uniform(dice) if way < 4 else -roads.quantity[np.uint64(site)]
        else:
            key = ground.alone[np.uint64(site)] * (1 if way == 10 else -1)
        while place and keys[np.uint64(place - 1)] > key:
            keys[np.uint64(place)] = keys[np.uint64(place - 1)]
            tours.loose[np.uint64(place)] = tours.loose[np.uint64(place - 1)]
            place -= 1
        keys[np.uint64(place)], tours.loose[np.uint64(place)] = key, site


@helper
def _insert(roads: Roads, ground: Ground, tours: Tours, dice: Dice, site: int, ruined: int) -> None:
    totals, side = tours.totals[0], int(site >= roads.suppliers)
    quantity, pin = roads.quantity[np.uint64(site)], roads.pin[np.uint64(site)]
    totals.stamp += 1
    stamp, is_symmetric = totals.stamp, roads.is_symmetric
    for rank in range(np.uint64(min(NEAREST, ground.near.shape[1]))):
        number = stop_of(tours, ground.near[np.uint64(site), rank]).route
        if number != OFF:
            route_of(tours, number).seen = stamp
    least, best, best_vehicle = np.inf, OFF, OFF
    for spot in range(np.uint64(tours.driving[side])):
        number = tours.lineup[np.uint64(side), spot]
        route = route_of(tours, number)
        if route.room < quantity and not (ground.is_mixed and route.seen == stamp):
            continue
        if pin != ANYWHERE and pin != route.dock:
            continue
        vehicle, extra, limit = route.vehicle, 0.0, route.limit
        if route.room < quantity:
            vehicle = _cheapest_vehicle(roads, tours, number, quantity)
            if vehicle == OFF:
                continue
            extra = roads.fleet.fixed_cost[vehicle] - roads.fleet.fixed_cost[route.vehicle]
            limit = min(roads.fleet.max_time[vehicle], tours.limits[side])
        if tours.has_dock_rules:
            extra += totals.toll * added_excess(roads, tours, route.dock, side, quantity)
        if extra >= least:
            continue
        head = at = roads.sites + number
        is_near = route.seen == stamp or route.ruined == ruined
        for _ in range(route.size + 1 if is_near else 2):
            stop = stop_of(tours, at)
            there = stop_of(tours, stop.after).place
            inward = leg(roads, site, stop.place) if is_symmetric else leg(roads, stop.place, site)
            added = extra + inward + leg(roads, site, there) - stop.leg
            if added < least and uniform(dice) > BLINK_RATE:  # noqa: SIM102
                if (
                    not tours.is_timed
                    or route.time + added_time(roads, stop.place, site, there) <= limit
                ):
                    least, best, best_vehicle = added, at, vehicle
            at = stop.after if is_near else stop_of(tours, head).before
    if least > ground.alone[np.uint64(site)] or (
        tours.has_dock_rules and totals.excess > roads.tolerance
    ):
        base = _best_base(roads, ground, tours, site, least)
        if base != OFF:
            number = tours.lineup[side, tours.driving[side]]
            rebase(roads, tours, number, ground.dock[base], ground.vehicle[base])
            route_of(tours, number).ruined = ruined
            best, best_vehicle = roads.sites + number, ground.vehicle[base]
    if best != OFF:
        number = stop_of(tours, best).route
        if best_vehicle != route_of(tours, number).vehicle:
            rebase(roads, tours, number, route_of(tours, number).dock, best_vehicle)
        link(roads, tours, site, best)


@helper
def _best_base(roads: Roads, ground: Ground, tours: Tours, site: int, least: float) -> int:
    """Where a new route for the site costs less than `least`, if anywhere."""
    fleet = roads.fleet
    side = int(site >= roads.suppliers)
    quantity = roads.quantity[site]
    best = OFF
    for base in range(ground.first_base[side], ground.first_base[side + 1]):
        dock, vehicle = ground.dock[base], ground.vehicle[base]
        place = roads.sites + dock
        added = fleet.fixed_cost[vehicle] + leg(roads, place, site) + leg(roads, site, place)
        if tours.has_dock_rules:
            added += tours.totals[0].toll * added_excess(roads, tours, dock, side, quantity)
        if (
            added < least
            and tours.used[vehicle] < fleet.number[vehicle]
            and quantity <= fleet.capacity[vehicle]
        ):
            in_time = added_time(roads, place, site, place) <= min(
                fleet.max_time[vehicle], tours.limits[side]
            )
            if in_time and (roads.pin[site] == ANYWHERE or roads.pin[site] == dock):
                least, best = added, base
    return best


@helper
def _cheapest_vehicle(roads: Roads, tours: Tours, number: int, more: float) -> int:
    """Of those that could drive this route with so much more load."""
    route, fleet, best = route_of(tours, number), roads.fleet, OFF
    load = fleet.capacity[route.vehicle] - route.room + more
    for vehicle in range(
        fleet.pickups if route.side else 0, len(fleet.home) if route.side else fleet.pickups
    ):
        is_free = vehicle == route.vehicle or tours.used[vehicle] < fleet.number[vehicle]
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
def _downsize(roads: Roads, tours: Tours) -> None:
    """A route that has just lost sites gives up a dearer vehicle than it needs."""
    last, fixed_cost = OFF, roads.fleet.fixed_cost
    for entry in range(tours.totals[0].entries):
        number = (
            stop_of(tours, tours.journal[entry, 2]).route
            if tours.journal[entry, 0] == UNLINKED
            else OFF
        )
        if number != OFF and number != last and route_of(tours, number).size:
            route = route_of(tours, number)
            vehicle = _cheapest_vehicle(roads, tours, number, 0.0)
            last = number
            if vehicle != OFF and fixed_cost[vehicle] < fixed_cost[route.vehicle]:
                rebase(roads, tours, number, route.dock, vehicle)
