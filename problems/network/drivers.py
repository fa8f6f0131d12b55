"""Routes as their drivers get them: a sheet of stops, and a line on the map."""

import math
from collections import Counter
from typing import Any, NamedTuple

from ...tables import Instance
from ...tables.errors import counted, listed
from ...tables.values.rounding import rounded
from ...tables.values.spelling import squeezed
from ...tables.values.times import MINUTE
from ..presentation import MOST_NAMED, Handout, with_carried
from ..solution import Rows
from .network import Network
from .plan_map import Call, Line, PlanMap, carried_by_place
from .windows import Windows

SHEETS = "driver_sheets"
_REPEATED = ("route", "vehicle", "place", "request")
HANDOUTS = {
    SHEETS: Handout(
        "Drivers' sheets",
        ("route", "vehicle", "date", "driver"),
        has_own_pages=True,
        covers="stops",
        repeats=_REPEATED,
        on_a_phone=("route", "place", "arrives", "leaves", "quantity"),
    )
}
TIGHT = 5
"""A stop that begins so few units of time before its site closes is marked as tight."""


class Stop(NamedTuple):
    """One line of a driver's sheet."""

    place: int
    task: str
    arrives: float | None
    leaves: float | None
    loads: dict[str, Any]
    """Its quantity, and any other columns that say what is moved."""
    carried: dict[str, Any]
    """The user's own columns, other than the place's."""
    trip: int = 1
    rest: float | None = None
    """The length of a break that is taken on arriving."""
    begins: float | None = None
    """When its work begins, if that does not follow from its place's hours."""


class Drive(NamedTuple):
    """One route, from its dock and back."""

    route: dict[str, Any]
    """Its row in the table `routes`."""
    stops: list[Stop]


class Drivers:
    """Shows the routes of one instance."""

    def __init__(self, instance: Instance, network: Network, windows: Windows) -> None:
        self.instance = instance
        self.network = network
        self.windows = windows
        self.names = network.sites + network.docks
        self.place = {name: place for place, name in enumerate(self.names)}

    def sheets(self, drives: list[Drive]) -> Rows:
        rows = []
        fleet = self.instance["fleet"]
        of_place = carried_by_place(self.instance)
        of_vehicle = dict(zip(fleet["vehicle"], fleet.carried(), strict=True))
        for route, stops in drives:
            number = 0
            of_route = dict(of_vehicle[route["vehicle"]])
            heading = {"date": self._date(stops[0]), "driver": _taken(of_route, "driver")}
            for stop, load_order in zip(stops, _load_order(stops), strict=True):
                number += stop.place < len(self.network.sites) or stop is stops[-1]
                call = self._call(stop)
                times = {"arrives": stop.arrives, "leaves": stop.leaves}
                if self.windows.are_given:
                    times |= {"opens": call.opens, "closes": call.closes}
                row = {"route": route["route"], "vehicle": route["vehicle"], "stop": number}
                row |= {"trip": stop.trip} if "trips" in route else {}
                row |= {"place": self.names[stop.place], "task": stop.task}
                row |= {k: None if t is None else self.windows.shown(t) for k, t in times.items()}
                if "breaks" in route or "trips" in route:
                    waits = round(call.begins - call.arrives - call.rest, 1)
                    row |= {"break": stop.rest} if "breaks" in route else {}
                    row["waits"] = waits if waits > 0 else None
                row |= stop.loads | {"load_order": load_order} | heading
                theirs = of_route if stop is stops[0] else {}
                rows.append(with_carried(row, theirs | of_place[stop.place] | stop.carried))
        return rows

    def _date(self, first: Stop) -> str | None:
        """The day on which a route begins, if the instance has dates."""
        first_day = self.windows.calendar.first_day
        minutes = self._call(first).leaves
        return (first_day + minutes * MINUTE).date().isoformat() if first_day else None

    def plan_map(self, drives: list[Drive]) -> PlanMap:
        lines = [
            Line(
                str(route["route"]),
                f"Route {route['route']}: {route['vehicle']} from {self.names[stops[0].place]}",
                [[stop.place for stop in stops]],
                self.windows.present({"": [route]}, ("leaves", "arrives"))[""][0],
                tuple(map(self._call, stops)),
            )
            for route, stops in drives
        ]
        filters = SHEETS, "route"
        return PlanMap.of(self.instance, self.network, lines, filters, self.windows.calendar)

    def highlights(self, drives: list[Drive]) -> list[tuple[str, str]]:
        """How many routes there are, and the stops that are only just within their windows."""
        calls = (self._call(stop) for drive in drives for stop in drive.stops[1:])
        spare = sorted((c.closes - c.begins, c.place) for c in calls if c.closes is not None)
        unit = " min" * self.windows.calendar.has_clocks
        tight = [
            f"{self.names[place]} ({rounded(max(time, 0), 1)}{unit})"
            for time, place in spare
            if -1e-3 < time < TIGHT
        ]
        text = f"{counted(len(tight), 'stop')} within {TIGHT}{unit} of closing"
        lines = [("tight", f"{text}: {listed(tight, MOST_NAMED)}")] if tight else []
        return [("routes", f"{len(drives):,}"), *lines]

    def _call(self, stop: Stop) -> Call:
        """Of several windows, it has the one in which its service begins."""
        arrives = (stop.leaves or 0) if stop.arrives is None else stop.arrives
        leaves = arrives if stop.leaves is None else stop.leaves
        spans = self.windows.spans_of(stop.place)
        begins = max(arrives, spans[0][0]) if stop.begins is None else stop.begins
        opens, closes = next((span for span in spans if begins <= span[1] + 1e-3), spans[-1])
        hours = opens or None, closes if closes < math.inf else None
        return Call(stop.place, arrives, begins, leaves, *hours, stop.rest or 0)


def _load_order(stops: list[Stop]) -> list[int | None]:
    """Return when each delivery goes into the vehicle. The last of a trip goes in first."""
    loaded = Counter[int]()
    order: list[int | None] = []
    for stop in reversed(stops):
        loaded[stop.trip] += stop.task == "deliver"
        order.append(loaded[stop.trip] if stop.task == "deliver" else None)
    return order[::-1]


def _taken(carried: dict[str, Any], name: str) -> Any:
    """Remove and return the user's own cell under this heading, if there is one."""
    headings = [heading for heading in carried if squeezed(heading) == name]
    return carried.pop(headings[0]) if headings else None
