"""Routes as rings of linked stops, changed one site at a time, with a journal to undo by."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper
from ...problems.routing.cost import dock_excess
from ...problems.routing.data import Roads

Records = NDArray[Any]
OFF = -1
"""The route of a site that is on none."""
UNLINKED, LINKED, REBASED = range(3)


def _record(floats: str, integers: str, size: str = "i4") -> np.dtype:
    fields = [(name, "f8") for name in floats.split()] + [(name, size) for name in integers.split()]
    return np.dtype(fields, align=True)


STOP = _record("leg", "before after route place")
"""A site or, after all the sites, the dock of a route. `leg` is the cost to the next stop."""
ROUTE = _record("room time limit", "seen ruined dock vehicle size side spot", "i8")
"""`room` is the load that it can still take. `seen` and `ruined` are stamps of one step."""
TOTALS = _record("cost excess toll", "stamp entries loose", "i8")
"""`cost` leaves out the docks' own. `excess` is over their throughput or their balance."""


class Tours(NamedTuple):
    stops: Records
    routes: Records
    lineup: Ints
    """Each side's routes, with those that have sites first."""
    driving: Ints
    """How many those are."""
    hidden: Ints
    """Each side's routes that other workers hold."""
    used: Ints
    """Routes of each vehicle."""
    handled: Floats
    totals: Records
    loose: Ints
    """The sites that are on no route."""
    journal: Ints
    is_timed: bool
    has_dock_rules: bool
    limits: tuple[float, float]
    """On the time of any pickup and any delivery."""

    @classmethod
    def empty(cls, roads: Roads, limits: tuple[float, float]) -> "Tours":
        sites, sizes = roads.sites, [len(roads.side(side)) for side in range(2)]
        stops, routes = np.zeros(2 * sites, STOP), np.zeros(sites, ROUTE)
        stops["before"] = stops["after"] = np.arange(2 * sites)
        stops["route"] = np.append(np.full(sites, OFF), np.arange(sites))
        stops["place"] = np.minimum(np.arange(2 * sites), sites)
        routes["side"], routes["spot"] = np.repeat([0, 1], sizes), np.append(*map(np.arange, sizes))
        routes["room"] = roads.fleet.capacity[0]
        lineup = np.arange(sites) + np.array([[0], [roads.suppliers]])
        has_dock_rules = bool(roads.suppliers or np.isfinite(roads.throughput).any())
        return cls(
            stops,
            routes,
            lineup,
            np.zeros(2, np.int64),
            np.zeros(2, np.int64),
            np.zeros(len(roads.fleet.home), np.int64),
            np.zeros((len(roads.fixed_cost), 2)),
            np.zeros(1, TOTALS),
            np.empty(sites, np.int64),
            np.empty((10 * sites + 10, 4), np.int64),
            bool(roads.is_timed),
            has_dock_rules,
            limits,
        )

    def hide(self, roads: Roads, sites: Ints) -> None:
        """Put these sites and their routes out of reach. Their costs and loads still count."""
        is_hidden = np.zeros(len(self.routes) + 1, bool)
        is_hidden[self.stops["route"][sites]] = True
        self.stops["route"][sites] = OFF
        for side in range(2):
            lineup = self.lineup[side, : len(roads.side(side))]
            self.hidden[side] = is_hidden[lineup].sum()
            self.driving[side] -= self.hidden[side]
            lineup[:] = lineup[is_hidden[lineup].argsort(kind="stable")]
            self.routes["spot"][lineup] = np.arange(len(lineup))
        loose = np.setdiff1d(self.loose[: self.totals["loose"][0]], sites)
        self.loose[: len(loose)], self.totals["loose"] = loose, len(loose)


@helper
def stop_of(tours: Tours, number: int) -> Any:
    return tours.stops[np.uint64(number)]


@helper
def route_of(tours: Tours, number: int) -> Any:
    return tours.routes[np.uint64(number)]


@helper
def leg(roads: Roads, start: int, end: int) -> float:
    return roads.cost[np.uint64(start), np.uint64(end)]


@helper
def added_time(roads: Roads, start: int, site: int, end: int) -> float:
    a, b, c = np.uint64(start), np.uint64(site), np.uint64(end)
    return (roads.time[a, b] + roads.time[b, c] - roads.time[a, c]) * roads.pace + roads.service[b]


@helper
def added_excess(roads: Roads, tours: Tours, dock: int, side: int, load: float) -> float:
    received, shipped = tours.handled[np.uint64(dock), 0], tours.handled[np.uint64(dock), 1]
    after = dock_excess(roads, dock, received + load * (1 - side), shipped + load * side)
    return after - dock_excess(roads, dock, received, shipped)


@helper
def _note(tours: Tours, kind: int, first: int, second: int, third: int) -> None:
    totals, row = tours.totals[0], np.uint64(tours.totals[0].entries)
    tours.journal[row, 0], tours.journal[row, 1] = kind, first
    tours.journal[row, 2], tours.journal[row, 3] = second, third
    totals.entries += 1


@helper
def link(roads: Roads, tours: Tours, site: int, before: int) -> None:
    _note(tours, LINKED, site, 0, 0)
    _link(roads, tours, site, before)


@helper
def unlink(roads: Roads, tours: Tours, site: int) -> None:
    """Take a site off its route, and add it to the loose ones."""
    _note(tours, UNLINKED, site, stop_of(tours, site).before, 0)
    _unlink(roads, tours, site)
    tours.loose[np.uint64(tours.totals[0].loose)] = site
    tours.totals[0].loose += 1


@helper
def rebase(roads: Roads, tours: Tours, number: int, dock: int, vehicle: int) -> None:
    """Give a route another vehicle and, only while it is empty, another dock."""
    _note(tours, REBASED, number, route_of(tours, number).dock, route_of(tours, number).vehicle)
    _rebase(roads, tours, number, dock, vehicle)


@helper
def undo(roads: Roads, tours: Tours) -> None:
    for row in range(tours.totals[0].entries - 1, -1, -1):
        kind, subject = tours.journal[np.uint64(row), 0], tours.journal[np.uint64(row), 1]
        if kind == LINKED:
            _unlink(roads, tours, subject)
        elif kind == UNLINKED:
            _link(roads, tours, subject, tours.journal[np.uint64(row), 2])
        else:
            _rebase(roads, tours, subject, tours.journal[row, 2], tours.journal[row, 3])


@helper
def _link(roads: Roads, tours: Tours, site: int, before: int) -> None:
    stop, earlier = stop_of(tours, site), stop_of(tours, before)
    later, was = stop_of(tours, earlier.after), earlier.leg
    stop.before, stop.after, stop.route = before, earlier.after, earlier.route
    earlier.after = later.before = site
    earlier.leg, stop.leg = leg(roads, earlier.place, site), leg(roads, site, later.place)
    tours.totals[0].cost += earlier.leg + stop.leg - was
    _book(roads, tours, stop.route, earlier.place, site, later.place, 1)


@helper
def _unlink(roads: Roads, tours: Tours, site: int) -> None:
    stop = stop_of(tours, site)
    earlier, later = stop_of(tours, stop.before), stop_of(tours, stop.after)
    was, earlier.leg = earlier.leg + stop.leg, leg(roads, earlier.place, later.place)
    earlier.after, later.before = stop.after, stop.before
    tours.totals[0].cost += earlier.leg - was
    _book(roads, tours, stop.route, earlier.place, site, later.place, -1)
    stop.route = OFF


@helper
def _book(
    roads: Roads, tours: Tours, number: int, start: int, site: int, end: int, sign: int
) -> None:
    route = route_of(tours, number)
    load = sign * roads.quantity[np.uint64(site)]
    totals = tours.totals[0]
    route.room -= load
    route.size += sign
    if tours.is_timed:
        route.time += sign * added_time(roads, start, site, end)
    if tours.has_dock_rules:
        totals.excess += added_excess(roads, tours, route.dock, route.side, load)
        tours.handled[np.uint64(route.dock), np.uint64(route.side)] += load
    if route.size == (sign > 0):
        # It starts or stops driving, so it changes places with the route at the border of the two.
        totals.cost += sign * roads.fleet.fixed_cost[route.vehicle]
        tours.used[route.vehicle] += sign
        border = tours.driving[route.side] - (sign < 0)
        other = tours.lineup[route.side, border]
        tours.lineup[route.side, border], tours.lineup[route.side, route.spot] = number, other
        route_of(tours, other).spot, route.spot = route.spot, border
        tours.driving[route.side] += sign


@helper
def _rebase(roads: Roads, tours: Tours, number: int, dock: int, vehicle: int) -> None:
    route, fleet = route_of(tours, number), roads.fleet
    if route.size:
        tours.totals[0].cost += fleet.fixed_cost[vehicle] - fleet.fixed_cost[route.vehicle]
        tours.used[route.vehicle] -= 1
        tours.used[vehicle] += 1
        route.room += fleet.capacity[vehicle] - fleet.capacity[route.vehicle]
    else:
        route.room, route.time = fleet.capacity[vehicle], 0.0
    route.dock, route.vehicle = dock, vehicle
    route.limit = min(fleet.max_time[vehicle], tours.limits[route.side])
    stop_of(tours, roads.sites + number).place = roads.sites + dock
