"""Moving one site of a plan by hand."""

from collections.abc import Iterator
from typing import Any

from ...tables.errors import InputError
from ..moving import NEW, best_of, named, places_in, unused_number, with_row_at
from ..solution import Plan, Rows

UNSERVED = "unserved"
DECISIONS = ("route", "dock", "vehicle", "stop", "site", "trip", "break")


def moved(problem: Any, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
    """`to` is a route, NEW for one like its own, a vehicle for a new route, or UNSERVED."""
    site = named("site", item, problem.network.sites)
    rows = [{key: row[key] for key in DECISIONS if key in row} for row in plan["stops"]]
    old = next((row for row in rows if row["site"] == site), None)
    routes = list(dict.fromkeys(row["route"] for row in rows))
    if old is None and to is None:
        raise InputError(f"{site} is on no route. Say which it goes to with --to.")
    if to is None and old:
        to = old["route"]
    # A route may have one of the other names, and then it is the route that is meant.
    to = named("route", to, [UNSERVED, NEW, *problem.vehicles, *routes])
    others = [row for row in rows if row is not old]
    if to == UNSERVED and to not in routes:
        return {"stops": others}
    if to in routes:
        bases = [next(row for row in rows if row["route"] == to)]
    else:
        bases = _new_routes(problem, site, old, to, unused_number(routes))
    changed = {bases[0]["route"], old and old["route"]}
    ways = (stops for base in bases for stops in _insertions(others, base, site, at))
    return best_of(problem, (_with_breaks(problem, stops, changed) for stops in ways))


def _new_routes(problem: Any, site: str, old: Any, to: str, number: int) -> Rows:
    if old and to == NEW:
        return [old | {"route": number}]
    side = int(problem.network.sites.index(site) >= problem.network.suppliers)
    usable = [problem.vehicles[vehicle] for vehicle in problem.arrays.fleet.of(side)]
    return [
        {"route": number, "dock": dock, "vehicle": vehicle}
        for vehicle in (usable if to == NEW else [to])
        for dock in problem.network.docks
    ]


def _insertions(rows: Rows, base: dict[str, Any], site: str, at: Any) -> Iterator[Rows]:
    """Yield all the stops, with the site at each allowed place of a route and on each near trip."""
    own = [row for row in rows if row["route"] == base["route"]]
    others = [row for row in rows if row["route"] != base["route"]]
    new = {key: base[key] for key in ("route", "dock", "vehicle")} | {"site": site}
    for place in places_in([row["site"] for row in own], at):
        beside = own[max(place - 1, 0) : place + 1]
        for trip in dict.fromkeys(row.get("trip", 1) for row in beside or [{}]):
            yield others + with_row_at(own, new | {"trip": trip}, place, "stop")


def _with_breaks(problem: Any, stops: Rows, routes: set[Any]) -> Plan:
    """Return the plan, with the breaks of these routes placed anew."""
    if problem.day and problem.instance.settings["break_after"] is not None:
        timed = problem.decode(problem.encode({"stops": stops}))["stops"]
        rests = {row["site"]: row["break"] for row in timed}
        stops = [
            row | {"break": rests.get(row["site"])} if row["route"] in routes else row
            for row in stops
        ]
    return {"stops": stops}
