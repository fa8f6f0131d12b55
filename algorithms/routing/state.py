"""Routes as circular doubly linked lists, with a journal by which to undo a step."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper
from ...problems.routing.cost import dock_excess
from ...problems.routing.data import RoutingData

Records = NDArray[Any]
OFF = -1
"""The route of a site that is on none."""
UNLINKED, LINKED, BASE_SET = range(3)


def _record(floats: str, integers: str, size: str = "i4") -> np.dtype:
    fields = [(name, "f8") for name in floats.split()] + [(name, size) for name in integers.split()]
    return np.dtype(fields, align=True)


STOP = _record("leg", "before after route place")
"""A site or, after all the sites, the dock of a route. `leg` is the cost to the next stop."""
ROUTE = _record("spare_capacity time limit", "seen ruined dock vehicle size side rank", "i8")
"""`rank` is its place in `route_order`. `seen` and `ruined` hold the last `stamp` at which it was
near the site being inserted, and at which it lost sites.
"""
TOTALS = _record("cost excess penalty_weight", "stamp entries unassigned", "i8")
"""`cost` leaves out the docks' own. `excess` is over their throughput or their balance."""


class RouteSet(NamedTuple):
    """A routing plan under change."""

    stops: Records
    routes: Records
    route_order: Ints
    """Each side's routes, with those that have sites first."""
    in_use: Ints
    """How many routes of each side have sites."""
    hidden: Ints
    """Each side's routes that other workers hold."""
    used: Ints
    """Routes of each vehicle."""
    handled: Floats
    """What each dock receives and ships."""
    totals: Records
    unassigned: Ints
    """The sites that are on no route."""
    journal: Ints
    """The changes of the present step, each as its kind and three numbers."""
    is_timed: bool
    has_dock_rules: bool
    limits: tuple[float, float]
    """On the time of any pickup and any delivery."""

    @classmethod
    def empty(cls, data: RoutingData, limits: tuple[float, float]) -> "RouteSet":
        sites, sizes = data.sites, [len(data.side(side)) for side in range(2)]
        stops, routes = np.zeros(2 * sites, STOP), np.zeros(sites, ROUTE)
        stops["before"] = stops["after"] = np.arange(2 * sites)
        stops["route"] = np.append(np.full(sites, OFF), np.arange(sites))
        stops["place"] = np.minimum(np.arange(2 * sites), sites)
        routes["side"], routes["rank"] = np.repeat([0, 1], sizes), np.append(*map(np.arange, sizes))
        routes["spare_capacity"] = data.fleet.capacity[0]
        route_order = np.arange(sites) + np.array([[0], [data.suppliers]])
        has_dock_rules = bool(data.suppliers or np.isfinite(data.throughput).any())
        return cls(
            stops,
            routes,
            route_order,
            np.zeros(2, np.int64),
            np.zeros(2, np.int64),
            np.zeros(len(data.fleet.home), np.int64),
            np.zeros((len(data.fixed_cost), 2)),
            np.zeros(1, TOTALS),
            np.empty(sites, np.int64),
            np.empty((10 * sites + 10, 4), np.int64),
            bool(data.is_timed),
            has_dock_rules,
            limits,
        )

    def hide(self, data: RoutingData, sites: Ints) -> None:
        """Put these sites and their routes out of reach. Their costs and loads still count."""
        is_hidden = np.zeros(len(self.routes) + 1, bool)
        is_hidden[self.stops["route"][sites]] = True
        self.stops["route"][sites] = OFF
        for side in range(2):
            route_order = self.route_order[side, : len(data.side(side))]
            self.hidden[side] = is_hidden[route_order].sum()
            self.in_use[side] -= self.hidden[side]
            route_order[:] = route_order[is_hidden[route_order].argsort(kind="stable")]
            self.routes["rank"][route_order] = np.arange(len(route_order))
        unassigned = np.setdiff1d(self.unassigned[: self.totals["unassigned"][0]], sites)
        self.unassigned[: len(unassigned)], self.totals["unassigned"] = unassigned, len(unassigned)


@helper
def stop_of(state: RouteSet, number: int) -> Any:
    """The record of a stop. An unsigned index spares Numba its test for a negative one."""
    return state.stops[np.uint64(number)]


@helper
def route_of(state: RouteSet, number: int) -> Any:
    """The record of a route."""
    return state.routes[np.uint64(number)]


@helper
def leg(data: RoutingData, start: int, end: int) -> float:
    """The cost from one place to another."""
    return data.cost[np.uint64(start), np.uint64(end)]


@helper
def added_time(data: RoutingData, start: int, site: int, end: int) -> float:
    """The time that visiting the site between two places adds to a route."""
    a, b, c = np.uint64(start), np.uint64(site), np.uint64(end)
    return (data.time[a, b] + data.time[b, c] - data.time[a, c]) * data.pace + data.service[b]


@helper
def added_excess(data: RoutingData, state: RouteSet, dock: int, side: int, load: float) -> float:
    """How much further a dock breaks its rules if one side handles so much more load."""
    received, shipped = state.handled[np.uint64(dock), 0], state.handled[np.uint64(dock), 1]
    after = dock_excess(data, dock, received + load * (1 - side), shipped + load * side)
    return after - dock_excess(data, dock, received, shipped)


@helper
def _log(state: RouteSet, kind: int, first: int, second: int, third: int) -> None:
    """Add a change to the journal."""
    totals, row = state.totals[0], np.uint64(state.totals[0].entries)
    state.journal[row, 0], state.journal[row, 1] = kind, first
    state.journal[row, 2], state.journal[row, 3] = second, third
    totals.entries += 1


@helper
def link(data: RoutingData, state: RouteSet, site: int, before: int) -> None:
    """Put a site on a route, right after the stop `before`."""
    _log(state, LINKED, site, 0, 0)
    _link(data, state, site, before)


@helper
def unlink(data: RoutingData, state: RouteSet, site: int) -> None:
    """Take a site off its route, and add it to the unassigned ones."""
    _log(state, UNLINKED, site, stop_of(state, site).before, 0)
    _unlink(data, state, site)
    state.unassigned[np.uint64(state.totals[0].unassigned)] = site
    state.totals[0].unassigned += 1


@helper
def set_base(data: RoutingData, state: RouteSet, number: int, dock: int, vehicle: int) -> None:
    """Give a route another vehicle and, only while it is empty, another dock."""
    _log(state, BASE_SET, number, route_of(state, number).dock, route_of(state, number).vehicle)
    _set_base(data, state, number, dock, vehicle)


@helper
def undo(data: RoutingData, state: RouteSet) -> None:
    """Take back every change in the journal."""
    for row in range(state.totals[0].entries - 1, -1, -1):
        kind, subject = state.journal[np.uint64(row), 0], state.journal[np.uint64(row), 1]
        if kind == LINKED:
            _unlink(data, state, subject)
        elif kind == UNLINKED:
            _link(data, state, subject, state.journal[np.uint64(row), 2])
        else:
            _set_base(data, state, subject, state.journal[row, 2], state.journal[row, 3])


@helper
def _link(data: RoutingData, state: RouteSet, site: int, before: int) -> None:
    """`link` without the journal."""
    stop, earlier = stop_of(state, site), stop_of(state, before)
    later, was = stop_of(state, earlier.after), earlier.leg
    stop.before, stop.after, stop.route = before, earlier.after, earlier.route
    earlier.after = later.before = site
    earlier.leg, stop.leg = leg(data, earlier.place, site), leg(data, site, later.place)
    state.totals[0].cost += earlier.leg + stop.leg - was
    _update_totals(data, state, stop.route, earlier.place, site, later.place, 1)


@helper
def _unlink(data: RoutingData, state: RouteSet, site: int) -> None:
    """`unlink` without the journal or the list of unassigned sites."""
    stop = stop_of(state, site)
    earlier, later = stop_of(state, stop.before), stop_of(state, stop.after)
    was, earlier.leg = earlier.leg + stop.leg, leg(data, earlier.place, later.place)
    earlier.after, later.before = stop.after, stop.before
    state.totals[0].cost += earlier.leg - was
    _update_totals(data, state, stop.route, earlier.place, site, later.place, -1)
    stop.route = OFF


@helper
def _update_totals(
    data: RoutingData, state: RouteSet, number: int, start: int, site: int, end: int, sign: int
) -> None:
    """Count a site between two places into its route and dock, or with a `sign` of -1 out."""
    route = route_of(state, number)
    load = sign * data.quantity[np.uint64(site)]
    totals = state.totals[0]
    route.spare_capacity -= load
    route.size += sign
    if state.is_timed:
        route.time += sign * added_time(data, start, site, end)
    if state.has_dock_rules:
        totals.excess += added_excess(data, state, route.dock, route.side, load)
        state.handled[np.uint64(route.dock), np.uint64(route.side)] += load
    if route.size == (sign > 0):
        # It has become used or empty, so it swaps ranks with the route at the border between those.
        totals.cost += sign * data.fleet.fixed_cost[route.vehicle]
        state.used[route.vehicle] += sign
        border = state.in_use[route.side] - (sign < 0)
        other = state.route_order[route.side, border]
        state.route_order[route.side, border], state.route_order[route.side, route.rank] = (
            number,
            other,
        )
        route_of(state, other).rank, route.rank = route.rank, border
        state.in_use[route.side] += sign


@helper
def _set_base(data: RoutingData, state: RouteSet, number: int, dock: int, vehicle: int) -> None:
    """`set_base` without the journal."""
    route, fleet = route_of(state, number), data.fleet
    if route.size:
        state.totals[0].cost += fleet.fixed_cost[vehicle] - fleet.fixed_cost[route.vehicle]
        state.used[route.vehicle] -= 1
        state.used[vehicle] += 1
        route.spare_capacity += fleet.capacity[vehicle] - fleet.capacity[route.vehicle]
    else:
        route.spare_capacity, route.time = fleet.capacity[vehicle], 0.0
    route.dock, route.vehicle = dock, vehicle
    route.limit = min(fleet.max_time[vehicle], state.limits[route.side])
    stop_of(state, data.sites + number).place = data.sites + dock
