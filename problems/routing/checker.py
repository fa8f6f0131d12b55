"""The judge of a set of routes. It goes leg by leg, and shares no code with the kernels."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...tables import Instance
from ...tables.errors import figure
from ..network import Network
from ..network.docks import check_docks, check_visits
from ..network.tables import SIDES
from ..solution import Plan, Rows, Solution
from ..tolerance import slack
from .data import TIME_TOLERANCE


@dataclass
class Trip:
    """One route of a plan, in the user's names."""

    name: Any
    dock: str
    vehicle: dict[str, Any]
    stops: Rows = field(default_factory=list)
    legs: float = 0.0
    load: float = 0.0
    duration: float = 0.0
    reached: list[float] = field(default_factory=list)
    """The time from leaving to each stop."""


class Checker:
    """Costs a plan of one instance, and lists the rules that it breaks."""

    def __init__(self, instance: Instance, network: Network) -> None:
        self.network, self.settings = network, instance.settings
        self.sites = [*instance["suppliers"], *instance["retailers"]]
        self.fleet = {row["vehicle"]: row for row in instance["fleet"]}
        self.place = {name: place for place, name in enumerate(network.sites + network.docks)}

    def check(self, plan: Plan) -> Solution:
        network, violations = self.network, list[str]()
        trips = self._trips(plan["stops"], violations)
        sites_at: dict[int, list[int]] = defaultdict(list)
        for trip in trips:
            violations += [f"route {trip.name} {fault}" for fault in self._drive(trip)]
            sites_at[self.place[trip.dock] - len(self.sites)] += [
                self.place[s["site"]] for s in trip.stops
            ]
        check_visits(network, Counter(row["site"] for row in plan["stops"]), violations)
        docks = check_docks(network, sites_at, violations)
        longest = [
            max((t.duration for t in trips if t.vehicle["side"] == side), default=0)
            for side in SIDES
        ]
        violations += self._shared_faults(trips, docks, longest)
        breakdown = {
            "legs": math.fsum(trip.legs for trip in trips),
            "vehicles": math.fsum(trip.vehicle["fixed_cost"] or 0 for trip in trips),
            "docks": math.fsum(row["fixed_cost"] for row in docks),
        }
        stops, routes = self._timetable(trips, longest[0])
        details = {"routes": routes, "open_docks": docks}
        return Solution(
            {"cost": math.fsum(breakdown.values())},
            violations,
            {"stops": stops},
            breakdown,
            details,
        )

    def _trips(self, stops: Rows, violations: list[str]) -> list[Trip]:
        trips: dict[Any, Trip] = {}
        for row in stops:
            site, dock = self.place.get(row["site"], math.inf), self.place.get(row["dock"], -1)
            if not (site < len(self.sites) <= dock and row["vehicle"] in self.fleet):
                violations.append(f"route {row['route']} has an unknown site, dock or vehicle")
                continue
            trip = trips.setdefault(
                row["route"], Trip(row["route"], row["dock"], self.fleet[row["vehicle"]])
            )
            if (row["dock"], row["vehicle"]) != (trip.dock, trip.vehicle["vehicle"]):
                violations.append(f"route {trip.name} changes its dock or vehicle at {row['site']}")
            trip.stops.append(row)
        for trip in trips.values():
            trip.stops.sort(key=lambda row: row["stop"])
            if len({row["stop"] for row in trip.stops}) < len(trip.stops):
                violations.append(f"route {trip.name} has two stops with one number")
        return list(trips.values())

    def _drive(self, trip: Trip) -> Iterator[str]:
        """Fill in the trip's figures, and yield its faults."""
        vehicle, names = trip.vehicle, [row["site"] for row in trip.stops]
        for start, end in itertools.pairwise([trip.dock, *names, trip.dock]):
            leg = self.network.legs.between(self.place[start], self.place[end])
            if leg is None:
                yield f"goes from {start} to {end}, which is no link"
            else:
                trip.legs, trip.duration = trip.legs + leg[0], trip.duration + leg[1]
            if end != trip.dock:
                site = self.sites[self.place[end]]
                trip.reached.append(trip.duration)
                trip.load += site["quantity"]
                trip.duration += site["service_time"] or 0
                if ("supplier" in site) != (vehicle["side"] == "pickup"):
                    yield (
                        f"is a {vehicle['side']} route, but visits "
                        f"{self.network.title(self.place[end])}"
                    )
                if site["dock"] not in (None, trip.dock):
                    yield f"is from dock {trip.dock}, but {end} is pinned to {site['dock']}"
        if vehicle["dock"] not in (None, trip.dock):
            yield (
                f"is from dock {trip.dock}, but {vehicle['vehicle']} is pinned to {vehicle['dock']}"
            )
        if trip.load > vehicle["capacity"] + 2 * self.network.tolerance:
            yield f"carries {figure(trip.load)}, over its capacity of {figure(vehicle['capacity'])}"
        if _is_over(trip.duration, vehicle["max_time"]):
            yield (
                f"takes {figure(trip.duration)}, over its max_time of {figure(vehicle['max_time'])}"
            )

    def _shared_faults(self, trips: list[Trip], docks: Rows, longest: list[float]) -> Iterator[str]:
        for name, routes in Counter(trip.vehicle["vehicle"] for trip in trips).items():
            if (count := self.fleet[name]["count"]) is not None and routes > count:
                yield f"vehicle {name} has {routes} routes, but its count is {count}"
        for row in () if self.network.is_stocked else docks:
            if row["shipped"] > row["received"] + 2 * self.network.tolerance:
                yield (
                    f"dock {row['dock']} delivers {figure(row['shipped'])}, but picks up "
                    f"{figure(row['received'])}"
                )
        horizon, dock_time = self.settings["horizon"], self.settings["dock_time"]
        if _is_over(sum(longest) + dock_time, horizon):
            yield (
                f"the longest pickup ({figure(longest[0])}), the dock time and the longest "
                "delivery "
                f"({figure(longest[1])}) take {figure(sum(longest) + dock_time)}, "
                f"over the horizon of {figure(horizon)}"
            )

    def _timetable(self, trips: list[Trip], gathered: float) -> tuple[Rows, Rows]:
        """All pickups are back when the longest is, and deliveries leave the dock time after."""
        stops, routes = [], []
        for trip in trips:
            side = trip.vehicle["side"]
            leaves = (
                gathered - trip.duration
                if side == "pickup"
                else gathered + self.settings["dock_time"]
            )
            key = {"route": trip.name, "dock": trip.dock, "vehicle": trip.vehicle["vehicle"]}
            for number, (row, time) in enumerate(zip(trip.stops, trip.reached, strict=True), 1):
                stops.append(
                    key | {"stop": number, "site": row["site"], "arrives": round(leaves + time, 4)}
                )
            figures = {"load": trip.load, "capacity": trip.vehicle["capacity"], "legs": trip.legs}
            figures |= {"leaves": leaves, "arrives": leaves + trip.duration}
            routes.append(
                key
                | {"side": side, "stops": len(trip.stops)}
                | {k: round(v, 4) for k, v in figures.items()}
            )
        return stops, routes


def _is_over(time: float, limit: float | None) -> bool:
    return limit is not None and bool(time > limit + 2 * slack(limit, TIME_TOLERANCE))
