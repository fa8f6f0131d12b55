"""A night's plan as people read it: its tables, the sheets for the floor, and its chart."""

import math
from collections import Counter, defaultdict
from typing import Any

from ...tables import Instance
from ...tables.errors import counted, figure, listed
from ..presentation import MOST_NAMED, Handout, with_carried
from ..solution import Plan, Rows, Solution
from ..terminal.terminal import TOLERANCE, tidy
from .missed import missed_rows
from .night import INTERRUPTED, MISSED, ON_BOARD, STAGED, Night
from .visits import Flow, Steps, Visit, levels

TIMES = frozenset(
    {"arrival", "start", "unloaded", "loading", "loaded", "leaves", "departs", "due", "old_start"}
    | {"put_down", "ready", "picked_up"}
)
"""The columns that hold a moment."""
HANDOUTS = {
    "door_plan": Handout(
        "Door plan",
        ("door",),
        covers="schedule",
        repeats=("truck", "door", "start", "forklifts"),
        on_a_phone=("door", "truck", "start", "leaves", "departs"),
    ),
    "unloading": Handout("Unloading: where each shipment goes", ("truck", "door"), True),
    "manifests": Handout(
        "Manifests", ("truck", "destination"), True, covers="loads", repeats=("shipment", "truck")
    ),
}
UNITS = {"work": "forklift-min", "changes": "to another door"} | dict.fromkeys(
    ("missed", "late", "direct", "staged", "floor_peak"), "pallets"
)


def plan_tables(flow: Flow) -> Plan:
    """Return `schedule` and `loads`, with a row for every truck and every shipment."""
    night = flow.night
    schedule = []
    for number, truck in enumerate(night.trucks):
        row: dict[str, Any] = dict.fromkeys(("door", "start", "forklifts", "loading", "leaves"))
        if visit := flow.visits.get(number):
            row |= {"door": visit.door.name, "forklifts": visit.forklifts}
            row |= _times(start=visit.start, loading=visit.loading, leaves=visit.leaves)
        schedule.append({"truck": truck.name} | row)
    loads = [
        {"shipment": shipment.name, "truck": _receiver(flow, index), "way": flow.ways[index]}
        for index, shipment in enumerate(night.shipments)
    ]
    return {"schedule": schedule, "loads": loads}


def _times(**times: float | None) -> dict[str, Any]:
    return {n: None if t is None or math.isinf(t) else tidy(t) for n, t in times.items()}


def _receiver(flow: Flow, index: int) -> str | None:
    return flow.night.trucks[flow.receivers[index]].name if index in flow.receivers else None


def details(flow: Flow) -> dict[str, Rows]:
    """Return what is missed or late, and what a re-plan has changed."""
    late = [
        {"shipment": shipment.name, "truck": _receiver(flow, index), "pallets": shipment.pallets}
        | _times(due=shipment.due, departs=visit.truck.departs, leaves=visit.leaves)
        for index, shipment in enumerate(flow.night.shipments)
        if flow.is_late(index) and (visit := flow.visits[flow.receivers[index]])
    ]
    found = {"missed": missed_rows(flow), "late": late}
    if flow.night.old_plan:
        found |= {"changes": _changes(flow), "changed_loads": _changed_loads(flow)}
    return {name: rows for name, rows in found.items() if rows}


def _changes(flow: Flow) -> Rows:
    """Other doors come first, as they matter most to the crew."""
    old_rows = flow.night.old_rows
    new_rows = {row["truck"]: row for row in plan_tables(flow)["schedule"] if row["door"]}
    rows = []
    for truck in new_rows | old_rows:
        old = old_rows.get(truck, {})
        new = new_rows.get(truck, {})
        if old and new:
            differs = {
                "door": old["door"] != new["door"],
                "start": abs(old["start"] - new["start"]) > TOLERANCE,
                "forklifts": (old.get("forklifts") or 1) != new["forklifts"],
            }
            change = "+".join(name for name in differs if differs[name])
        else:
            change = "added" if new else "yard" if truck in flow.night.number_of else "cancelled"
        if change:
            row: dict[str, Any] = {"truck": truck, "change": change}
            for column in ("door", "start", "forklifts"):
                row |= {f"old_{column}": old.get(column), column: new.get(column)}
            rows.append(row)
    return sorted(rows, key=lambda row: row["change"].startswith(("start", "forklifts")))


def _changed_loads(flow: Flow) -> Rows:
    old_plan = flow.night.old_plan or {}
    old = {row["shipment"]: row.get("truck") for row in old_plan.get("loads", ())}
    return [
        {"shipment": shipment.name, "old_truck": old.get(shipment.name), "truck": truck}
        for index, shipment in enumerate(flow.night.shipments)
        if (truck := _receiver(flow, index)) != old.get(shipment.name)
    ]


def highlights(night: Night, solution: Solution) -> list[tuple[str, str]]:
    """Return what is missed and why, what is late, and how full the floor gets."""
    causes = Counter[str]()
    for row in solution.details.get("missed", ()):
        causes[row["cause"]] += row["pallets"]
    lines = [("missed", "nothing")]
    if causes:
        why = ", ".join(f"{figure(pallets)} {cause}" for cause, pallets in causes.most_common())
        count = counted(len(solution.details["missed"]), "shipment")
        lines = [("missed", f"{count}, with {figure(causes.total())} pallets: {why}")]
    if late := solution.details.get("late"):
        names = listed((row["shipment"] for row in late), MOST_NAMED)
        lines.append(("late", f"{counted(len(late), 'shipment')}: {names}"))
    if "floor_peak" in solution.breakdown:
        room = f", of {figure(night.floor)} that it holds" if night.floor < math.inf else ""
        lines.append(("floor", f"at most {figure(solution.breakdown['floor_peak'])} pallets{room}"))
    return lines


def tables(night: Night, instance: Instance, solution: Solution) -> dict[str, Rows]:
    """Return the sheets and the plan's own tables, with times in the input's form."""
    flow = Flow(night, solution.plan)
    sheets = {"door_plan": _door_plan(flow), "unloading": _unloading(flow)}
    sheets["manifests"] = _manifests(flow)
    shown = {
        name: [
            row | {c: night.calendar.for_people(row[c]) for c in TIMES if row.get(c) is not None}
            for row in rows
        ]
        for name, rows in (sheets | solution.plan | solution.details).items()
    }
    for key, names in (
        ("truck", ["door_plan"]),
        ("shipment", ["unloading", "manifests", "missed"]),
    ):
        table = instance[f"{key}s"]
        carried = dict(zip(table[key], table.carried(), strict=True))
        for name in shown.keys() & names:
            shown[name] = [with_carried(row, carried[row[key]]) for row in shown[name]]
    return shown


def _in_order(flow: Flow) -> list[Visit]:
    """Return all stays, door by door."""
    place = {door.name: number for number, door in enumerate(flow.night.doors)}
    visits = [*flow.earlier, *flow.visits.values()]
    return sorted(visits, key=lambda visit: (place[visit.door.name], visit.start, visit.leaves))


def _pallets_off(flow: Flow, visit: Visit) -> float:
    night = flow.night
    number = night.number_of[visit.truck.name]
    return math.fsum(night.shipments[index].pallets for index in flow.taken_off[number])


def _door_plan(flow: Flow) -> Rows:
    night = flow.night
    turns = Counter[str]()
    rows = []
    for visit in _in_order(flow):
        truck = visit.truck
        turns[visit.door.name] += 1
        is_current = visit is flow.visits.get(night.number_of[truck.name])
        row = {"door": visit.door.name, "turn": turns[visit.door.name], "truck": truck.name}
        row |= {"destination": truck.destination, "forklifts": visit.forklifts}
        row["pallets_off"] = tidy(_pallets_off(flow, visit)) or None
        row["pallets_on"] = tidy(flow.pallets_on(visit)) or None
        unloaded = visit.unloaded if visit.unloaded > visit.start else None
        row |= _times(arrival=truck.arrival, start=visit.start, unloaded=unloaded)
        row |= _times(loading=visit.loading, leaves=visit.leaves, departs=truck.departs)
        if night.has_a_past:
            row["status"] = truck.stay and truck.stay.status if is_current else INTERRUPTED
        rows.append(row)
    return rows


def _unloading(flow: Flow) -> Rows:
    """A staging lane has the name of its trailer's door."""
    night = flow.night
    brought = defaultdict(list)
    for index, shipment in enumerate(night.shipments):
        brought[shipment.sender].append(index)
    rows = []
    for number, visit in sorted(flow.visits.items(), key=lambda pair: pair[1].start):
        for index in brought[number]:
            shipment = night.shipments[index]
            way = flow.ways[index]
            goes_to = {ON_BOARD: "stays on board", MISSED: "floor: stays behind"}.get(way)
            if not goes_to:
                door = flow.visits[flow.receivers[index]].door.name
                goes_to = f"lane {door}" if way == STAGED else f"door {door}"
            rows.append(
                {"truck": visit.truck.name, "door": visit.door.name, "shipment": shipment.name}
                | {"pallets": tidy(shipment.pallets), "destination": shipment.destination}
                | {"goes_to": goes_to, "trailer": _receiver(flow, index)}
            )
    return rows


def _manifests(flow: Flow) -> Rows:
    """Each trailer's freight stands in the order in which it comes on board."""
    night = flow.night
    rows = []
    for visit in sorted(flow.visits.values(), key=lambda v: (v.truck.departs, v.leaves)):
        times = {index: _on_board_by(flow, index) for index in visit.carries}
        for index in sorted(times, key=times.__getitem__):
            shipment = night.shipments[index]
            sender = "floor" if shipment.sender is None else night.trucks[shipment.sender].name
            rows.append(
                {"truck": visit.truck.name, "destination": visit.truck.destination}
                | {"door": visit.door.name, "shipment": shipment.name}
                | {"pallets": tidy(shipment.pallets), "from": sender, "way": flow.ways[index]}
                | _times(loaded=times[index], departs=visit.truck.departs, due=shipment.due)
            )
    return rows


def _on_board_by(flow: Flow, index: int) -> float:
    if flow.ways[index] == ON_BOARD:
        return -math.inf
    span = flow.time_on_the_floor(index)
    return span[1] if span else flow.ready(index)


def gantt(night: Night, solutions: list[Solution]) -> dict[str, Any]:
    """Return the night, and for each solution its stays and the use of the crew and the floor."""
    door_number = {door.name: number for number, door in enumerate(night.doors)}
    old = {
        n: [door_number.get(r["door"]), r["door"], r["start"]] for n, r in night.old_rows.items()
    }
    crew = None if night.crew is None else _finite(levels(night.crew))
    floor = [[None, night.floor]] if night.floor < math.inf else None
    return {
        "kind": "freight",
        "doors": [{"name": d.name, "side": d.side, "closures": d.closures} for d in night.doors],
        "trucks": [
            {"name": truck.name, "destination": truck.destination}
            | _times(arrival=truck.arrival, due=truck.departs)
            | {"old": old.get(truck.name)}
            for truck in night.trucks
        ],
        "meters": [
            {"name": "forklifts", "unit": "in use", "limit_name": "on hand", "limit": crew},
            {"name": "floor", "unit": "pallets", "limit_name": "at most", "limit": floor},
        ],
        "now": night.now if math.isfinite(night.now) else None,
        "calendar": night.calendar.as_data(),
        "schedules": [_schedule(Flow(night, one.plan), one.violations) for one in solutions],
    }


def _schedule(flow: Flow, violations: list[str]) -> dict[str, Any]:
    """A visit is its truck, its door, its forklifts, its pallets off and on, and its times."""
    night = flow.night
    door_number = {door.name: number for number, door in enumerate(night.doors)}
    visits = [
        [
            *(night.number_of[v.truck.name], door_number[v.door.name], v.forklifts),
            *(tidy(_pallets_off(flow, v)), tidy(flow.pallets_on(v))),
            *(t and round(t, 3) for t in (v.start, v.unloaded, v.loading, v.loaded, v.leaves)),
        ]
        for v in _in_order(flow)
    ]
    faults = {
        number: own
        for number, truck in enumerate(night.trucks if violations else ())
        if (own := [one for one in violations if one.startswith(f"truck {truck.name} ")])
    }
    meters = [_finite(flow.crew_use()), _finite(flow.floor_use())]
    return {"visits": visits, "meters": meters, "faults": faults}


def _finite(steps: Steps) -> list[list[float | None]]:
    """JSON has no infinity, so the first step has no time."""
    return [[None if math.isinf(time) else round(time, 3), level] for time, level in steps]
