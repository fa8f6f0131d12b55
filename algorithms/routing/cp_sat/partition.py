"""Routing as a choice among whole routes, which proves small instances at once."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from ....problems import Ints
from ....problems.network import ANYWHERE
from ....problems.routing import Route, Routing
from ....problems.routing.data import RoutingData
from .model import RoutingModel

MOST_STEPS = 60_000
MOST_ROUTES = 4000

Path = tuple[float, float, tuple[int, ...]]
"""Its cost, its time, and its sites."""


class PartitionModel(RoutingModel):
    """The set-partitioning formulation (Balinski and Quandt 1964)."""

    def __init__(self, problem: Routing, routes: list[Route]) -> None:
        super().__init__(problem)
        data, model = self.data, self.model
        self.routes = [(route, model.new_bool_var("")) for route in routes]
        visits: dict[int, dict[int, list[Any]]] = {
            site: defaultdict(list) for site in range(data.sites)
        }
        for route, is_driven in self.routes:
            (cost, load, time), side = data.measure(route), int(route.sites[0] >= data.suppliers)
            self.costs.append((cost, is_driven))
            self.handled[route.dock, side].append((load, is_driven))
            self.drives[route.vehicle].append(is_driven)
            if data.suppliers and self.ticks(time) and data.span < float("inf"):
                model.add(self.longest[side] >= self.ticks(time * (1 - 1e-12))).only_enforce_if(
                    is_driven
                )
            for site in route.sites:
                visits[site][route.dock].append(is_driven)
        for by_dock in visits.values():
            model.add_exactly_one(is_driven for some in by_dock.values() for is_driven in some)
            for dock, some in by_dock.items():
                model.add_at_most_one([*some, ~self.open[dock]])
        self.finish()

    def genes(self, value: Callable[[Any], int]) -> Ints:
        return self.problem.genes(route for route, is_driven in self.routes if value(is_driven))

    def hint(self, genes: Ints) -> None:
        wanted = {(*route[:2], frozenset(route.sites)) for route in self.problem.routes(genes)}
        for route, is_driven in self.routes:
            key = (*route[:2], frozenset(route.sites))
            self.model.add_hint(is_driven, key in wanted)
            wanted.discard(key)


def every_route(data: RoutingData) -> list[Route] | None:
    """All that could be in a best plan, or None if they are too many."""
    routes, steps, fleet = [], 0, data.fleet
    if len(data.cost) ** 2 > MOST_STEPS:
        return None
    cost, time = data.cost.tolist(), (data.time * data.pace * data.is_timed).tolist()
    service = (data.service * data.is_timed).tolist()
    for side, dock in ((side, dock) for side in range(2) for dock in range(len(data.fixed_cost))):
        sites = [site for site in data.side(side) if data.pin[site] in (ANYWHERE, dock)]
        vehicles = [
            v for v in fleet.of(side) if fleet.home[v] in (ANYWHERE, dock) and fleet.number[v]
        ]
        capacity, home = fleet.capacity[vehicles].max(initial=-1), data.sites + dock
        limit = min(fleet.max_time[vehicles].max(initial=-1), data.span)
        # Paths from the dock, by their set of sites and their last. Each round adds one site.
        paths: dict[frozenset[int], dict[int, list[Path]]] = {frozenset(): {home: [(0, 0, ())]}}
        while paths:
            longer: dict[frozenset[int], dict[int, list[Path]]] = defaultdict(dict)
            for visited, by_last in paths.items():
                load = data.quantity[list(visited)].sum()
                for site in [
                    s for s in sites if s not in visited and load + data.quantity[s] <= capacity
                ] + [home]:
                    stay = 0 if site == home else service[site]
                    onward = _unbeaten(
                        (
                            path[0] + cost[last][site],
                            path[1] + time[last][site] + stay,
                            (*path[2], site),
                        )
                        for last, some in by_last.items()
                        for path in some
                        if cost[last][site] < data.no_link
                        and path[1] + time[last][site] + stay <= limit
                    )
                    steps += len(by_last)
                    if site != home and onward:
                        longer[visited | {site}][site] = onward
                    for _, duration, order in onward if site == home and visited else ():
                        able = (
                            v
                            for v in vehicles
                            if load <= fleet.capacity[v] and duration <= fleet.max_time[v]
                        )
                        routes += [Route(dock, vehicle, list(order[:-1])) for vehicle in able]
                if steps > MOST_STEPS or len(routes) > MOST_ROUTES:
                    return None
            paths = longer
    return routes


def _unbeaten(paths: Any) -> list[Path]:
    """Those that no other is both as cheap and as quick as."""
    kept: list[Path] = []
    for path in sorted(paths):
        if not kept or path[1] < kept[-1][1]:
            kept.append(path)
    return kept
