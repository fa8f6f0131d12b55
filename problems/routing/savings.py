"""The savings heuristic of Clarke and Wright (1964), on each side of each dock."""

import numpy as np

from ..genome import Ints
from ..network import ANYWHERE
from .construction import time_limits
from .data import Route, RoutingData

NEAREST = 60
"""The sites that each may be joined to. Savings with others are too small to matter."""


def savings_routes(data: RoutingData, dock_of: Ints) -> list[Route]:
    """Routes are joined for the largest vehicle, and each then gets the cheapest that fits."""
    routes, fleet, left = [], data.fleet, data.fleet.number.copy()
    for side, limit in enumerate(time_limits(data, dock_of)):
        sites = np.array(data.side(side), dtype=np.int64)
        for dock in np.unique(dock_of[sites]).tolist():
            usable = [v for v in fleet.of(side) if fleet.home[v] in (ANYWHERE, dock)] or list(
                fleet.of(side)
            )
            largest = max(usable, key=lambda v: (left[v] > 0, fleet.capacity[v]))
            joined = _savings(
                data, Route(dock, largest, sites[dock_of[sites] == dock].tolist()), limit
            )
            for route in sorted(joined, key=lambda route: -data.measure(route)[1]):
                load = data.measure(route)[1]
                vehicle = min(
                    usable,
                    key=lambda v: (
                        left[v] <= 0,
                        max(load - fleet.capacity[v], 0),
                        fleet.fixed_cost[v],
                    ),
                )
                left[vehicle] -= 1
                routes.append(route._replace(vehicle=vehicle))
    return routes


def _savings(data: RoutingData, everyone: Route, limit: float) -> list[Route]:
    """Join the end of one route to the start of another, best first."""
    sites, place = np.array(everyone.sites), data.sites + everyone.dock
    limit = min(limit, data.fleet.max_time[everyone.vehicle])
    capacity = data.fleet.capacity[everyone.vehicle]
    ends = np.array([sites[data.cost[site, sites].argsort()[:NEAREST]] for site in sites])
    starts = np.broadcast_to(sites[:, None], ends.shape)
    saved = data.cost[starts, place] + data.cost[place, ends] - data.cost[starts, ends]
    route_of = {site: [site] for site in everyone.sites}
    order = (-saved).argsort(axis=None, kind="stable")
    for start, end, saving in zip(
        *(a.ravel()[order].tolist() for a in (starts, ends, saved)), strict=True
    ):
        first, second = route_of[start], route_of[end]
        if (
            first is not second
            and (first[-1], second[0]) == (start, end)
            and saving > -data.no_link / 2
        ):
            _, load, time = data.measure(everyone._replace(sites=first + second))
            if load <= capacity and time <= limit:
                first += second
                route_of.update(dict.fromkeys(second, first))
    return [everyone._replace(sites=route) for site, route in route_of.items() if route[0] == site]
