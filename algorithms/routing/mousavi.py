"""The annealing of Mousavi, Tavakkoli-Moghaddam and Siadat (2014) for their routing phase."""

from dataclasses import replace

import numpy as np

from ...problems import Ints, Permutation, Problem
from ...problems.network import ANYWHERE
from ...problems.routing import Route, Routing
from ...problems.routing.construction import group, nearest_first, time_limits
from ...problems.routing.data import RoutingData
from ..framework.algorithm import OperatorChoice
from ..framework.search import Search
from ..general.annealing import Annealing, Cooling
from ..network.race import DockSetRace
from .dock_sets import dock_sets_of

NEAREST = 60
"""The sites that each may be joined to. Savings with others are too small to matter."""


class MousaviRouting(Annealing[Routing]):
    """Mousavi and others' second phase: grouping, savings and nearest-first, then annealing."""

    name = "mousavi-sa"

    mutation: OperatorChoice = "swap+forward-insert+backward-insert"
    cooling: Cooling = Annealing.redefault("cooling", "logarithmic")

    @classmethod
    def varied_kinds(cls, problem: Problem) -> list[str]:
        return [Permutation.kind]

    def run(self, search: Search[Routing]) -> None:
        problem = search.problem
        if search.start is None:
            data = problem.data
            # The paper's docks come from its first phase. With none pinned, a rough cost chooses.
            dock_set = DockSetRace(search, dock_sets_of(data)).favourite
            dock_of = group(data, np.array(sorted(dock_set.docks)))
            search = replace(search, start=problem.genes(first_routes(data, dock_of, search.rng)))
        super().run(search)


def first_routes(data: RoutingData, dock_of: Ints, rng: np.random.Generator) -> list[Route]:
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
                reordered = Route(
                    dock, vehicle, nearest_first(data.cost, rng.permutation(route.sites)).tolist()
                )
                cost, _, time = data.measure(reordered)
                fits = cost < data.no_link and time <= min(limit, fleet.max_time[vehicle])
                routes.append(reordered if fits else route._replace(vehicle=vehicle))
    return routes


def _savings(data: RoutingData, everyone: Route, limit: float) -> list[Route]:
    """Clarke and Wright (1964): join the end of one route to the start of another, best first."""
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
