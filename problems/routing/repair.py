"""Cutting routes where they would break a limit, and giving each a vehicle that it may have."""

from ..genome import Ints
from ..kernels.compiling import helper, lean
from ..network import ANYWHERE
from .cost import Side, base
from .data import Roads


@lean
def cut_routes(
    roads: Roads, side: Side, vehicles: tuple[int, int], limit: float, genes: Ints, used: Ints
) -> None:
    """`used` counts each vehicle's routes, and starts at 0."""
    fleet, slot, position, spare = roads.fleet, 0, side.start, side.end - 1
    dock = vehicle = here = -1
    load = time = 0.0
    while position < side.end:
        if genes[position] >= side.sites:
            slot, here = genes[position] - side.sites + 1, -1
            position += 1
            continue
        site = side.first_site + genes[position]
        if here < 0:
            dock, vehicle = _settle(roads, side, vehicles, genes, slot, site, used)
            here, load, time = roads.sites + dock, 0.0, 0.0
        load += roads.quantity[site]
        time += roads.time[here, site] * roads.pace + roads.service[site]
        back = time + roads.time[site, roads.sites + dock] * roads.pace
        is_astray = roads.pin[site] != ANYWHERE and roads.pin[site] != dock
        if here < roads.sites and (
            is_astray
            or load > fleet.capacity[vehicle]
            or back > min(fleet.max_time[vehicle], limit)
        ):
            while spare > position and not _is_idle(side, genes, spare):
                spare -= 1
            if spare > position:
                separator = genes[spare]
                for later in range(spare, position, -1):
                    genes[later] = genes[later - 1]
                genes[position], new = separator, separator - side.sites + 1
                genes[side.docks + new], genes[side.vehicles + new] = dock, vehicle
                continue
        here, position = site, position + 1


@helper
def _is_idle(side: Side, genes: Ints, position: int) -> bool:
    return genes[position] >= side.sites and (
        position + 1 == side.end or genes[position + 1] >= side.sites
    )


@helper
def _settle(
    roads: Roads,
    side: Side,
    vehicles: tuple[int, int],
    genes: Ints,
    slot: int,
    site: int,
    used: Ints,
) -> tuple[int, int]:
    """A route's dock and vehicle, put right for its first site with the largest vehicle left."""
    fleet, (dock, vehicle) = roads.fleet, base(roads, side, genes, slot)
    dock = dock if roads.pin[site] == ANYWHERE else roads.pin[site]
    is_away = fleet.home[vehicle] != ANYWHERE and fleet.home[vehicle] != dock
    if (
        is_away
        or used[vehicle] >= fleet.number[vehicle]
        or fleet.capacity[vehicle] < roads.quantity[site]
    ):
        best = (False, False, -1.0)
        for other in range(vehicles[0], vehicles[1]):
            is_here = fleet.home[other] == ANYWHERE or fleet.home[other] == dock
            merit = (used[other] < fleet.number[other], is_here, fleet.capacity[other])
            if merit > best:
                best, vehicle = merit, other
    genes[side.docks + slot], genes[side.vehicles + slot] = dock, vehicle
    used[vehicle] += 1
    return base(roads, side, genes, slot)
