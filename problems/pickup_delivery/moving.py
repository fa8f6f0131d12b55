"""Moving one request of a plan by hand."""

from collections.abc import Iterator
from typing import Any

from ..moving import NEW, best_of, named, places_in, unused_number, with_row_at
from ..network.tables import SIDES
from ..problem import Problem
from ..solution import Plan, Rows

DECISIONS = ("route", "vehicle", "side", "stop", "request")


def moved(problem: Problem, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
    """`item` is a request, or one of its stops, such as `7.pickup`.

    `to` is a route, NEW for one like its own, or a vehicle for a new route.
    """
    rows = [{key: row[key] for key in DECISIONS} for row in plan["stops"]]
    items = {f"{row['request']}.{row['side']}": (row["request"], [row["side"]]) for row in rows}
    items |= {row["request"]: (row["request"], list(SIDES)) for row in rows}
    request, sides = items[named("request", item, items)]
    vehicle_of = {row["route"]: row["vehicle"] for row in rows}
    vehicles = problem.instance["fleet"]["vehicle"]
    target = None if to is None else named("route", to, [NEW, *vehicles, *vehicle_of])
    for side in sides:
        old = [row for row in rows if (row["request"], row["side"]) == (request, side)]
        rows = [row for row in rows if row not in old]
        new = (old or [{"request": request, "side": side, "route": None}])[0]
        if target is not None and target not in vehicle_of:
            vehicle = vehicle_of.get(new["route"], vehicles[0]) if target == NEW else target
            target = unused_number(vehicle_of)
            vehicle_of[target] = vehicle
        if target is not None:
            new = new | {"route": target, "vehicle": vehicle_of[target]}
        rows = best_of(problem, _insertions(rows, new, at))["stops"]
    return {"stops": rows}


def _insertions(rows: Rows, new: dict[str, Any], at: Any) -> Iterator[Plan]:
    tour = new["route"], new["side"]
    own = [row for row in rows if (row["route"], row["side"]) == tour]
    others = [row for row in rows if (row["route"], row["side"]) != tour]
    for place in places_in([row["request"] for row in own], at):
        yield {"stops": others + with_row_at(own, new, place, "stop")}
