"""The arrays of a routing problem."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...tables import Instance
from ...tables.errors import InputError
from ..genome import Floats, Ints
from ..network import Network
from ..network.network import numbers, of_sites, pinned_away, pins
from ..network.tables import SIDES
from ..tolerance import with_slack

TIME_TOLERANCE = 1e-10
"""A route may pass a time limit by this share of it."""


class Route(NamedTuple):
    """The sites that one vehicle visits, in order, from and back to a dock."""

    dock: int
    vehicle: int
    sites: list[int]


class Fleet(NamedTuple):
    """A vehicle is one row of the table. The pickup rows come first."""

    pickups: int
    capacity: Floats
    number: Ints
    fixed_cost: Floats
    max_time: Floats
    home: Ints

    def of(self, side: int) -> range:
        return range(self.pickups, len(self.home)) if side else range(self.pickups)


class RoutingData(NamedTuple):
    """Places are numbered: suppliers, retailers, and then docks. The first two are the sites."""

    suppliers: int
    sites: int
    cost: Floats
    """Between any two places. A pair that is no link has `no_link`."""
    no_link: float
    """More than any feasible plan costs."""
    has_gaps: bool
    is_symmetric: bool
    time: Floats
    pace: float
    """A leg takes its `time` times this. Where times follow costs, both then share one matrix."""
    quantity: Floats
    service: Floats
    pin: Ints
    fixed_cost: Floats
    throughput: Floats
    max_open: int
    span: float
    """For the longest pickup and the longest delivery together."""
    tolerance: float
    fleet: Fleet

    @property
    def is_timed(self) -> bool:
        return min(self.span, self.fleet.max_time.min()) < math.inf

    @property
    def pinned_away(self) -> NDArray[np.bool_]:
        """By site and dock, whether the site is pinned to another."""
        return pinned_away(self.pin, len(self.fixed_cost))

    def side(self, side: int) -> range:
        return range(self.suppliers, self.sites) if side else range(self.suppliers)

    def measure(self, route: Route) -> tuple[float, float, float]:
        """Its cost with the vehicle's, its load, and its duration."""
        stops = np.array([self.sites + route.dock, *route.sites, self.sites + route.dock])
        legs, sites = (stops[:-1], stops[1:]), stops[1:-1]
        cost = self.cost[legs].sum() + self.fleet.fixed_cost[route.vehicle]
        return (
            cost,
            self.quantity[sites].sum(),
            self.time[legs].sum() * self.pace + self.service[sites].sum(),
        )

    def round_trips(self, of_time: bool = False) -> Floats:
        """The cost or time of serving each site alone from each dock."""
        matrix, sites = self.time if of_time else self.cost, self.sites
        both = matrix[:sites, sites:] + matrix[sites:, :sites].T
        return both * self.pace + self.service[:, None] if of_time else both


def build_data(instance: Instance, network: Network) -> tuple[RoutingData, list[str]]:
    """The arrays, and the names of the vehicles."""
    table, settings, legs = instance["fleet"], instance.settings, network.legs
    for side, sites in zip(SIDES, network.sides, strict=True):
        if sites and side not in table["side"]:
            raise InputError(
                f"{table.place}: there is no {side} vehicle, but sites need one. Add one."
            )
    order = np.argsort([SIDES.index(side) for side in table["side"]], kind="stable")
    count = len(network.sites)
    fleet = Fleet(
        table["side"].count(SIDES[0]),
        numbers(table["capacity"], 0)[order] + network.tolerance,
        numbers(table["count"], count).clip(max=count).astype(np.int64)[order],
        numbers(table["fixed_cost"], 0)[order],
        with_slack(numbers(table["max_time"], math.inf)[order], TIME_TOLERANCE),
        pins(table, network.docks)[order],
    )
    places = np.arange(count + len(network.docks))
    time = cost = legs.matrix(places, places)
    np.fill_diagonal(cost, 0)
    no_link = (
        2
        * (
            count * (2 * np.fmax.reduce(cost, axis=None) + fleet.fixed_cost.max())
            + network.fixed_cost.sum()
        )
        + 1
    )
    has_gaps, pace = bool(np.isnan(cost.sum())), 1 / (legs.rate * legs.speed or 1)
    if has_gaps or legs.listed or not legs.rate:
        time, pace = np.nan_to_num(legs.matrix(places, places, of_time=True), copy=False), 1.0
        np.fill_diagonal(time, 0)
        np.nan_to_num(cost, copy=False, nan=no_link)
        # Pickups and deliveries never share a route, so a gap between them is none.
        sides = [np.append(side, places[count:]).astype(int) for side in network.sides]
        has_gaps = any(
            (cost[np.ix_(s[: len(s) - len(network.docks)], s)] == no_link).any() for s in sides
        )
    horizon = math.inf if settings["horizon"] is None else settings["horizon"]
    data = RoutingData(
        network.suppliers,
        count,
        cost,
        float(no_link),
        has_gaps,
        not legs.listed or np.array_equal(cost, cost.T),
        time,
        float(pace),
        network.quantity,
        of_sites(instance, "service_time", 0),
        network.pin,
        network.fixed_cost,
        network.throughput + network.tolerance,
        network.max_open,
        float(with_slack(horizon, TIME_TOLERANCE)) - settings["dock_time"],
        network.tolerance,
        fleet,
    )
    return data, [table["vehicle"][row] for row in order]
