"""A schedule as people read it: in the input's form of time, and door by door."""

import math
from collections import defaultdict
from typing import Any

from ...tables import Instance, Table
from ...tables.errors import counted, listed
from ...tables.values.rounding import rounded
from ..presentation import MOST_NAMED, Handout, with_carried
from ..solution import Rows, Solution
from ..terminal.terminal import TOLERANCE, tidy
from .day import Day
from .past import INTERRUPTED, status_of
from .visits import Visit, floor_peak, forklifts_in_use, queues, visits_of

TIMES = frozenset({"arrival", "start", "begin", "end", "due", "old_start", "unloaded", "loading"})
"""The columns that hold a moment."""
TIGHT = 10
"""A truck that ends so few minutes before its cut-off is marked as tight."""
HANDOUTS = {
    "door_plan": Handout(
        "Door plan",
        ("door",),
        covers="schedule",
        repeats=("truck", "door", "start", "end", "forklifts"),
        on_a_phone=("door", "truck", "start", "end", "due"),
    ),
    "moves": Handout(
        "Moves from door to door",
        ("from_door",),
        on_a_phone=("from_door", "unloaded", "pallets", "to_door", "loading"),
    ),
}
UNITS = {"storage_time": "pallet-min", "changes": "to another door"} | dict.fromkeys(
    (
        *("service_time", "lateness", "makespan", "holding", "handling"),
        *("waiting_for_a_door", "waiting_for_forklifts", "waiting_for_cargo"),
    ),
    "min",
)


def details(day: Day, visits: dict[int, Visit]) -> dict[str, Rows]:
    """Who is late, and what a re-plan has changed."""
    late = sorted(visits.values(), key=lambda visit: -visit.minutes_late)
    found = {
        "late": [
            {
                "truck": visit.truck.name,
                "due": tidy(visit.truck.due or 0),
                "end": tidy(visit.end),
                "minutes_late": tidy(visit.minutes_late),
                "waits_for": _longest_wait(visit),
            }
            for visit in late
            if visit.minutes_late > TOLERANCE
        ],
        "changes": _changes(day, visits) if day.old_plan else [],
        "left_behind": [
            {"from": day.trucks[sender].name, "to": day.trucks[receiver].name, "pallets": pallets}
            for sender, receiver, pallets in day.left_behind
        ],
    }
    return {name: rows for name, rows in found.items() if rows}


def _longest_wait(visit: Visit) -> str:
    """Until its cargo is in, a truck could not be loaded anyway, so that wait counts first."""
    reasons = {
        f"cargo from {visit.last_sender}": visit.cargo_in,
        f"the end of {visit.truck.after}": visit.after_ends,
        "a door" if visit.truck.pins.start is None else "its pinned start": visit.door_free,
        "forklifts": visit.could_start,
        "its turn in the yard": visit.start,
    }
    waits = {"nothing: its handling alone takes too long": TOLERANCE}
    since = visit.in_yard
    for reason, until in reasons.items():
        waits[reason] = until - since
        since = max(since, until)
    return max(waits, key=waits.__getitem__)


def _changes(day: Day, visits: dict[int, Visit]) -> Rows:
    """Other doors come first, as they matter most to the crew."""
    old_plan = day.old_plan or {}
    rows = []
    new_plan = {
        v.truck.name: {
            "door": day.doors[v.door].name,
            "start": tidy(v.start),
            "forklifts": v.forklifts,
        }
        for v in sorted(visits.values(), key=lambda visit: visit.start)
    }
    for truck in new_plan | old_plan:
        old = old_plan.get(truck, {})
        new = new_plan.get(truck, {})
        if old and new:
            differs = {
                "door": old["door"] != new["door"],
                "start": abs(old["start"] - new["start"]) > TOLERANCE,
                "forklifts": old["forklifts"] != new["forklifts"],
            }
            change = "+".join(name for name in differs if differs[name])
        else:
            change = "added" if new else "cancelled"
        if change:
            row: dict[str, Any] = {"truck": truck, "change": change}
            for column in ("door", "start", *["forklifts"] * (day.max_forklifts > 1)):
                row |= {f"old_{column}": old.get(column), column: new.get(column)}
            rows.append(row)
    return sorted(rows, key=lambda row: row["change"].startswith(("start", "forklifts")))


def highlights(day: Day, solution: Solution) -> list[tuple[str, str]]:
    """The trucks that are late, those that only just make their cut-off, and the floor."""
    every = visits_of(day, solution.plan)
    visits = [v for v in every.values() if v.truck.due is not None]
    spare = {v.truck.name: (v.truck.due or 0) - v.end for v in visits}
    order = sorted(spare, key=spare.__getitem__)
    late = [f"{n} by {max(round(-spare[n]), 1):,} min" for n in order if spare[n] < -TOLERANCE]
    tight = [
        f"{n} ({max(spare[n], 0) // 1:.0f} min)" for n in order if -TOLERANCE <= spare[n] < TIGHT
    ]
    lines = []
    if late:
        lines.append(("late", f"{counted(len(late), 'truck')}: {listed(late, MOST_NAMED)}"))
    elif visits:
        lines.append(("late", "no truck"))
    if tight:
        text = f"{counted(len(tight), 'truck')} within {TIGHT} min of the cut-off"
        lines.append(("tight", f"{text}: {listed(tight, MOST_NAMED)}"))
    if day.cargo:
        pallets, moment = floor_peak(day, every)
        when = f", at {day.at(moment // 1)}" * bool(pallets)
        lines.append(("floor", f"at most {rounded(pallets)} pallets{when}"))
    return lines


def tables(day: Day, instance: Instance, solution: Solution) -> dict[str, Rows]:
    visits = visits_of(day, solution.plan)
    ours = {"door_plan": _door_plan(day, visits), "moves": _moves(day, visits)}
    shown = {
        name: [
            row | {c: day.calendar.for_people(row[c]) for c in TIMES if row.get(c) is not None}
            for row in rows
        ]
        for name, rows in (ours | solution.plan | solution.details).items()
    }
    trucks = instance["trucks"]
    of_truck = dict(zip(trucks["truck"], trucks.carried(), strict=True))
    return shown | {
        "door_plan": [with_carried(row, of_truck[row["truck"]]) for row in shown["door_plan"]],
        "moves": _by_shipment(shown["moves"], instance["cargo"]),
    }


def _by_shipment(moves: Rows, cargo: Table) -> Rows:
    """A move for each line of `cargo`, with the user's own columns, though a plan sums them."""
    lines = cargo.lines or cargo
    shipments = defaultdict(list)
    for line, carried in zip(lines, lines.carried(), strict=True):
        shipments[line["from"], line["to"]].append((line["pallets"], carried))
    return [
        with_carried(move | {"pallets": pallets}, carried)
        for move in moves
        for pallets, carried in shipments[move["from_truck"], move["to_truck"]]
    ]


def _door_plan(day: Day, visits: dict[int, Visit]) -> Rows:
    pallets: dict[str, float] = defaultdict(float)
    for sender, receiver, count in day.cargo:
        pallets[day.trucks[sender].name] += count
        pallets[day.trucks[receiver].name] += count
    return [
        {
            "door": day.doors[door].name,
            "turn": turn,
            "truck": visit.truck.name,
            "direction": visit.truck.side,
            "pallets": tidy(pallets[visit.truck.name]),
            "forklifts": visit.forklifts,
            "arrival": tidy(visit.truck.arrival),
            "start": tidy(visit.start),
            "end": tidy(visit.end),
        }
        | ({"due": visit.truck.due} if day.has_due_times else {})
        | ({"minutes_late": tidy(visit.minutes_late) or None} if day.has_due_times else {})
        | {"minutes_held": tidy(visit.start - visit.could_start)}
        | {"minutes_for_cargo": tidy(visit.begin - visit.start)}
        | ({"status": _status(day, visit)} if day.has_a_past else {})
        for door, queue in queues(visits).items()
        for turn, visit in enumerate(queue, 1)
    ]


def _status(day: Day, visit: Visit) -> str | None:
    """What the visit is at the time of a re-plan."""
    if visit.fact is None:
        return "resumed" if visit.earlier else None
    return INTERRUPTED if visit.is_interrupted else status_of(day, visit.fact)


def _moves(day: Day, visits: dict[int, Visit]) -> Rows:
    """From door to door, in the order in which each door unloads."""
    loads = [(visits[a], visits[b], n) for a, b, n in day.cargo if a in visits and b in visits]
    return [
        {
            "from_door": day.doors[sender.door].name,
            "from_truck": sender.truck.name,
            "unloaded": tidy(sender.end),
            "pallets": pallets,
            "to_door": day.doors[receiver.door].name,
            "to_truck": receiver.truck.name,
            "loading": tidy(receiver.begin),
        }
        for sender, receiver, pallets in sorted(
            loads, key=lambda load: (load[0].door, load[0].start, load[1].begin)
        )
    ]


def gantt(day: Day, solutions: list[Solution]) -> dict[str, Any]:
    """The day, and for each solution its visits and the forklifts in use."""
    door_number = {door.name: number for number, door in enumerate(day.doors)}
    old_plan = day.old_plan or {}

    def before(truck: str) -> list[Any] | None:
        row = old_plan.get(truck)
        return [door_number.get(row["door"]), row["door"], row["start"]] if row else None

    limit = [[None, day.forklifts]] if day.forklifts < math.inf else None
    return {
        "kind": "shift",
        "doors": [{"name": d.name, "side": d.side, "closures": d.closures} for d in day.doors],
        "trucks": [
            {
                "name": t.name,
                "side": t.side,
                "arrival": t.arrival,
                "due": t.due,
                "old": before(t.name),
            }
            for t in day.trucks
        ],
        "meters": [
            {"name": "forklifts", "unit": "in use", "limit_name": "on hand", "limit": limit}
        ],
        "now": day.now if math.isfinite(day.now) else None,
        "calendar": day.calendar.as_data(),
        "schedules": [_schedule(day, solution) for solution in solutions],
    }


def _schedule(day: Day, solution: Solution) -> dict[str, Any]:
    """A visit is its truck, its door and its forklifts, and then its times in order."""
    visits = visits_of(day, solution.plan)
    faults = {
        number: own
        for number, truck in enumerate(day.trucks if solution.violations else ())
        if (own := [v for v in solution.violations if v.startswith(f"truck {truck.name} ")])
    }
    return {
        "visits": [
            [
                *(truck, v.door, v.forklifts),
                *(tidy(round(t, 4)) for t in (v.in_yard, v.could_start, v.start, v.begin, v.end)),
            ]
            for truck, visit in visits.items()
            for v in (*visit.earlier, visit)
        ],
        "meters": [[(round(time, 2), count) for time, count in forklifts_in_use(visits)]],
        "faults": faults,
    }
