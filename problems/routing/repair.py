"""Cutting routes where they would break a limit, and giving each a vehicle that it may have."""

from ..genome import Ints
from ..kernels.compiling import helper, nonallocating
from ..network import ANYWHERE
from .cost import Side, base
from .data import RoutingData


@nonallocating
def cut_routes(
    data: RoutingData, side: Side, vehicles: tuple[int, int], limit: float, genes: Ints, used: Ints
) -> None:
    """`used` counts each vehicle's routes, and starts at 0."""
    fleet, slot, position, spare = data.fleet, 0, side.start, side.end - 1
    dock = vehicle = here = -1
    load = time = 0.0
    while position < side.end:
        if genes[position] >= side.sites:
            slot, here = genes[position] - side.sites + 1, -1
            position += 1
            continue
        site = side.first_site + genes[position]
        if here < 0:
            dock, vehicle = _settle(data, side, vehicles, genes, slot, site, used)
            here, load, time = data.sites + dock, 0.0, 0.0
        load += data.quantity[site]
        time += data.time[here, site] * data.pace + data.service[site]
        back = time + data.time[site, data.sites + dock] * data.pace
        is_astray = data.pin[site] != ANYWHERE and data.pin[site] != dock
        if here < data.sites and (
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
    """Whether the gene there is a separator whose route has no site."""
    return genes[position] >= side.sites and (
        position + 1 == side.end or genes[position + 1] >= side.sites
    )


@helper
def _settle(
    data: RoutingData,
    side: Side,
    vehicles: tuple[int, int],
    genes: Ints,
    slot: int,
    site: int,
    used: Ints,
) -> tuple[int, int]:
    """A route's dock and vehicle, put right for its first site with the largest vehicle left."""
    fleet, (dock, vehicle) = data.fleet, base(data, side, genes, slot)
    dock = dock if data.pin[site] == ANYWHERE else data.pin[site]
    is_away = fleet.home[vehicle] != ANYWHERE and fleet.home[vehicle] != dock
    if (
        is_away
        or used[vehicle] >= fleet.number[vehicle]
        or fleet.capacity[vehicle] < data.quantity[site]
    ):
        best = (False, False, -1.0)
        for other in range(vehicles[0], vehicles[1]):
            is_here = fleet.home[other] == ANYWHERE or fleet.home[other] == dock
            merit = (used[other] < fleet.number[other], is_here, fleet.capacity[other])
            if merit > best:
                best, vehicle = merit, other
    genes[side.docks + slot], genes[side.vehicles + slot] = dock, vehicle
    used[vehicle] += 1
    return base(data, side, genes, slot)
