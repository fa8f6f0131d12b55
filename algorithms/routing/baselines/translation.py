"""A routing problem as a vehicle routing library can take it.

Neither library can choose docks, balance them, share vehicles among them, or share a horizon
between two sides. Those decisions are fixed first, and the result's notes say which.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ....problems import Ints
from ....problems.location import Location
from ....problems.network import ANYWHERE
from ....problems.routing import Route, Routing
from ....problems.routing.construction import group, time_limits, time_split_for
from ...framework.search import Search
from ...framework.stages import run_stage
from ...libraries.cp_sat.scaling import down, up
from ..dock_sets import service_cost
from .integers import BARRED, DEAREST, LONGEST_ROUTE, TOTAL_LOAD, cost_scale, scale_to

LOCATION_SHARE = 0.05


class Kind(NamedTuple):
    """Vehicles of one row of the fleet, at one depot."""

    depot: int
    vehicle: int
    number: int
    capacity: int
    fixed_cost: int
    max_time: int | None


class Translation:
    """The nodes are the depots, one for each open dock and side, and then the sites."""

    def __init__(self, search: Search[Routing]) -> None:
        self.problem, data = search.problem, search.problem.arrays
        self.search, self.notes = search, search.gate.notes
        dock_of, pin = self._choose_docks()
        side_of = (np.arange(data.sites) >= data.suppliers).astype(int)
        docks = np.unique(dock_of) if self._has_dock_rules() else range(len(data.fixed_cost))
        self.depots = [(int(d), side) for side in np.unique(side_of).tolist() for d in docks]
        places = np.append([data.sites + dock for dock, _ in self.depots], range(data.sites))
        sides = np.append([side for _, side in self.depots], side_of)
        pins = np.append([dock for dock, _ in self.depots], pin)
        costs = data.cost[np.ix_(places, places)]
        times = data.time[np.ix_(places, places)] * data.pace
        is_barred = sides[:, None] != sides
        is_barred |= (pins[:, None] != pins) & (pins[:, None] != ANYWHERE) & (pins != ANYWHERE)
        self.may_serve = ~is_barred[: len(self.depots), len(self.depots) :]
        is_barred |= costs >= data.no_link
        scale = cost_scale(costs, is_barred, data.fleet.fixed_cost)
        self.cost = np.where(is_barred, BARRED, np.rint(costs * scale).clip(max=DEAREST)).astype(
            np.int64
        )
        # Times and loads are rounded up and their limits down, so that a plan stays feasible.
        limits = np.minimum(data.fleet.max_time, data.span)
        # A limit that no route could reach, such as 1e9 for none, must not set the scale.
        longest = limits[limits <= times.max(axis=1).sum() + data.service.sum()].max(initial=0)
        self.time_scale = scale_to(longest, LONGEST_ROUTE)
        too_long = longest * self.time_scale + 1 if limits.min() <= longest else 0
        self.time = up((times * self.time_scale * ~is_barred).clip(max=too_long))
        self.service = up((data.service * self.time_scale).clip(max=too_long))
        load_scale = scale_to(data.quantity.sum(), TOTAL_LOAD)
        self.load = up(data.quantity * load_scale)
        self.kinds = list(self._kinds(dock_of, scale, load_scale))

    def _has_dock_rules(self) -> bool:
        data = self.problem.arrays
        docks = len(data.fixed_cost)
        return docks > 1 and (
            self._ties_sites() or bool(data.fixed_cost.any()) or data.max_open < docks
        )

    def _ties_sites(self) -> bool:
        data = self.problem.arrays
        return bool(
            data.suppliers
            or data.throughput.min() < data.quantity.sum()
            or (data.pin != ANYWHERE).any()
        )

    def _choose_docks(self) -> tuple[Ints, Ints]:
        """A likely dock for each site, and the one that it is tied to, if any."""
        problem, search, data = self.problem, self.search, self.problem.arrays
        dock_of = group(data, np.arange(len(data.fixed_cost)))
        if not self._has_dock_rules() or (data.pin != ANYWHERE).all():
            return dock_of, data.pin
        if search.start is not None:
            for route in problem.routes(search.start):
                dock_of[route.sites] = route.dock
        elif best := run_stage(
            search, Location(problem.instance).timeless(service_cost(data)), "auto", LOCATION_SHARE
        ).incumbent.best:
            dock_of = best.genes[: data.sites]
        source = "a location step" if search.start is None else "the start"
        self.notes.append(
            f"{source} fixed "
            f"{'the dock of each site' if self._ties_sites() else 'which docks are open'}."
        )
        return dock_of, dock_of if self._ties_sites() else data.pin

    def _kinds(self, dock_of: Ints, scale: float, load_scale: float) -> Iterable[Kind]:
        data, fleet = self.problem.arrays, self.problem.arrays.fleet
        start = self.search.start
        split = 0.0 if start is None else time_split_for(data, dock_of, self.problem.routes(start))
        limits = time_limits(data, dock_of, split)
        if data.suppliers and data.span < math.inf:
            self.notes.append(
                f"the horizon was split beforehand: {limits[0]:.6g} for pickups and "
                f"{limits[1]:.6g} for deliveries."
            )
        for side in (side for side in range(2) if data.side(side)):
            sites = data.side(side)
            unmet = np.bincount(dock_of[sites], data.quantity[sites] + 1e-9, len(data.fixed_cost))
            for vehicle in sorted(
                fleet.of(side), key=lambda v: (fleet.home[v] == ANYWHERE, -fleet.capacity[v])
            ):
                depots = [
                    n
                    for n, (d, s) in enumerate(self.depots)
                    if s == side and fleet.home[vehicle] in (ANYWHERE, d)
                ]
                numbers = [min(fleet.number[vehicle], len(sites))] * len(depots)
                if depots and fleet.number[vehicle] < len(sites):
                    # Each in turn goes to the dock with most load that has no vehicle yet.
                    docks, numbers = [self.depots[depot][0] for depot in depots], [0] * len(depots)
                    for _ in range(fleet.number[vehicle]):
                        neediest = int(unmet[docks].argmax())
                        numbers[neediest] += 1
                        unmet[docks[neediest]] -= fleet.capacity[vehicle]
                    if len(depots) > 1:
                        self.notes.append(
                            f"the count of {self.problem.vehicles[vehicle]} was shared among the "
                            "docks beforehand."
                        )
                time = min(fleet.max_time[vehicle], limits[side]) * self.time_scale
                capacity = min(
                    int(down(min(fleet.capacity[vehicle] * load_scale, 2**50))),
                    int(self.load.sum()),
                )
                figures = (
                    capacity,
                    round(fleet.fixed_cost[vehicle] * scale),
                    max(int(down(time)), 0) if time < 2**50 else None,
                )
                yield from (
                    Kind(d, vehicle, int(n), *figures)
                    for d, n in zip(depots, numbers, strict=True)
                    if n
                )

    def offer(self, routes: Iterable[tuple[Kind, list[int]]]) -> None:
        """Report routes that have been paid for. Costing them again is our work, off the clock."""
        with self.search.meter.clock.paused():
            routes = list(routes)
            # A first plan may pay to go where it is barred, even to the other side's sites.
            if all(self.may_serve[kind.depot, sites].all() for kind, sites in routes):
                own = (Route(self.depots[k.depot][0], k.vehicle, sites) for k, sites in routes)
                self.search.incumbent.cost_and_add(self.problem.genes(own))

    def start(self) -> list[tuple[int, list[int]]] | None:
        """The warm start as kinds and sites, if the decisions that were fixed allow it."""
        if self.search.start is None:
            return None
        number = {
            (self.depots[kind.depot][0], kind.vehicle): n for n, kind in enumerate(self.kinds)
        }
        routes = [
            (number.get(route[:2], -1), route.sites)
            for route in self.problem.routes(self.search.start)
        ]
        used = np.bincount([kind + 1 for kind, _ in routes], minlength=len(self.kinds) + 1)
        return routes if (used <= [0, *(kind.number for kind in self.kinds)]).all() else None
