"""Taking sites off their routes: by adjacent strings (Christiaens and Vanden Berghe 2020), or by
giving a route another dock or vehicle and dropping what no longer fits.
"""

import numpy as np

from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import Dice, below, uniform
from ...problems.network import ANYWHERE
from ...problems.routing.data import Roads
from .neighbours import Ground
from .state import OFF, Tours, added_time, leg, link, rebase, route_of, stop_of, unlink

MEAN_REMOVED, LONGEST_STRING = 10, 10
SPLIT_RATE, SPLIT_DEPTH = 0.5, 0.1


@helper
def remove_strings(roads: Roads, ground: Ground, tours: Tours, dice: Dice, seed: int) -> None:
    side = int(seed >= roads.suppliers)
    sites = roads.sites - roads.suppliers if side else roads.suppliers
    longest = min(LONGEST_STRING, sites / max(tours.driving[side] + tours.hidden[side], 1))
    strings = int(uniform(dice) * (4 * MEAN_REMOVED / (1 + longest) - 1) + 0.999999)
    tours.totals[0].stamp += 1
    stamp = tours.totals[0].stamp
    for rank in range(ground.near.shape[1]):
        site = ground.near[np.uint64(seed), np.uint64(rank)]
        number = stop_of(tours, site).route
        if number != OFF and route_of(tours, number).ruined != stamp:
            route_of(tours, number).ruined = stamp
            _remove_string(roads, tours, dice, site, longest)
            strings -= 1
            if strings <= 0:
                break


@helper
def _remove_string(roads: Roads, tours: Tours, dice: Dice, site: int, longest: float) -> None:
    """A string through the site, which may keep a stretch in its middle."""
    size = route_of(tours, stop_of(tours, site).route).size
    length, kept = min(int(uniform(dice) * min(size, longest) + 1), size), 0
    if 1 < length < size and uniform(dice) <= SPLIT_RATE:
        kept = 1
        while length + kept < size and uniform(dice) > SPLIT_DEPTH:
            kept += 1
    # It starts some way back from the site, and further if it would run past the end.
    first, last, span = site, site, 1
    for _ in range(below(dice, length + kept)):
        if stop_of(tours, first).before < roads.sites:
            first, span = stop_of(tours, first).before, span + 1
    for _ in range(length + kept - span):
        if stop_of(tours, last).after < roads.sites:
            last = stop_of(tours, last).after
        else:
            first = stop_of(tours, first).before
    gap = 1 + below(dice, length - 1) if kept else length
    for place in range(length + kept):
        following = stop_of(tours, first).after
        if not gap <= place < gap + kept:
            unlink(roads, tours, first)
        first = following


@helper
def change_base(roads: Roads, ground: Ground, tours: Tours, dice: Dice, seed: int) -> None:
    """Move the seed's route to another base. It may trade with a route that is there."""
    number = stop_of(tours, seed).route
    route = route_of(tours, number)
    first = ground.first_base[route.side]
    count = ground.first_base[route.side + 1] - ground.first_base[route.side]
    base, rival = first + below(dice, count), first + below(dice, count)
    if leg(roads, seed, roads.sites + ground.dock[rival]) < leg(
        roads, seed, roads.sites + ground.dock[base]
    ):
        base = rival
    dock = ground.dock[base]
    vehicle = ground.vehicle[base]
    old_dock = route.dock
    old_vehicle = route.vehicle
    is_taken = vehicle != old_vehicle and tours.used[vehicle] >= roads.fleet.number[vehicle]
    if is_taken or (dock != old_dock and tours.has_dock_rules and below(dice, 2)):
        other = _route_with(tours, dice, route.side, dock, vehicle, is_taken)
        if other != OFF:
            its_dock, its_vehicle = route_of(tours, other).dock, route_of(tours, other).vehicle
            if vehicle != old_vehicle:
                stays = (
                    is_taken and roads.fleet.home[old_vehicle] == ANYWHERE and below(dice, 2) == 0
                )
                _move(roads, tours, other, its_dock if stays else old_dock, old_vehicle)
            elif roads.fleet.home[its_vehicle] == ANYWHERE:
                _move(roads, tours, other, old_dock, its_vehicle)
    if vehicle == old_vehicle or tours.used[vehicle] < roads.fleet.number[vehicle]:
        _move(roads, tours, number, dock, vehicle)


@helper
def _route_with(
    tours: Tours, dice: Dice, side: int, dock: int, vehicle: int, by_vehicle: bool
) -> int:
    count = tours.driving[side]
    start = below(dice, count)
    for step in range(count):
        number = tours.lineup[side, (start + step) % count]
        route = route_of(tours, number)
        if route.vehicle == vehicle if by_vehicle else route.dock == dock:
            return number
    return OFF


@helper
def _move(roads: Roads, tours: Tours, number: int, dock: int, vehicle: int) -> None:
    """Cut the ring of sites where the dock fits best, and relink them while they fit."""
    head, totals, size = roads.sites + number, tours.totals[0], route_of(tours, number).size
    base, place = totals.loose, roads.sites + dock
    for _ in range(size):
        unlink(roads, tours, stop_of(tours, head).after)
    start, least = 0, np.inf
    for cut in range(size):
        last, first = tours.loose[base + (cut + size - 1) % size], tours.loose[base + cut]
        added = leg(roads, last, place) + leg(roads, place, first) - leg(roads, last, first)
        if added < least:
            start, least = cut, added
    rebase(roads, tours, number, dock, vehicle)
    for step in range(size):
        append(roads, tours, number, tours.loose[base + (start + step) % size])
    drop_linked(tours)


@helper
def append(roads: Roads, tours: Tours, number: int, site: int) -> None:
    """Put a site at the end of a route, if it may be there."""
    route, last = route_of(tours, number), stop_of(tours, roads.sites + number).before
    time = added_time(roads, stop_of(tours, last).place, site, roads.sites + route.dock)
    is_free = roads.pin[site] == ANYWHERE or roads.pin[site] == route.dock
    if (
        is_free
        and roads.quantity[site] <= route.room
        and (not tours.is_timed or route.time + time <= route.limit)
    ):
        link(roads, tours, site, last)


@helper
def drop_linked(tours: Tours) -> None:
    """Keep among the loose sites only those that still are."""
    count = 0
    for index in range(tours.totals[0].loose):
        tours.loose[count] = tours.loose[index]
        count += stop_of(tours, tours.loose[index]).route == OFF
    tours.totals[0].loose = count
