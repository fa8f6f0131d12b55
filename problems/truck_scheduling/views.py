"""A schedule as people read it: in the input's form of time, and door by door."""

from typing import Any

from ..solution import Rows, Solution
from .day import TOLERANCE, Day, tidy
from .visits import Visit, queues, visits_of

TIMES = frozenset({"arrival", "start", "end", "due", "old_start"})
"""The columns that hold a moment."""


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
    }
    return {name: rows for name, rows in found.items() if rows}


def _longest_wait(visit: Visit) -> str:
    """Until its cargo is in, a truck could not be loaded anyway, so that wait counts first."""
    reasons = {
        f"cargo from {visit.last_sender}": visit.cargo_in,
        "a door" if visit.truck.pins.start is None else "its pinned start": visit.door_free,
        "forklifts": visit.could_start,
        "its turn in the yard": visit.start,
    }
    waits, since = {"nothing: its handling alone takes too long": TOLERANCE}, visit.truck.arrival
    for reason, until in reasons.items():
        waits[reason], since = until - since, max(since, until)
    return max(waits, key=waits.__getitem__)


def _changes(day: Day, visits: dict[int, Visit]) -> Rows:
    """Other doors come first, as they matter most to the crew."""
    old_plan, rows = day.old_plan or {}, []
    new_plan = {
        v.truck.name: {
            "door": day.doors[v.door].name,
            "start": tidy(v.start),
            "forklifts": v.forklifts,
        }
        for v in sorted(visits.values(), key=lambda visit: visit.start)
    }
    for truck in new_plan | old_plan:
        old, new = old_plan.get(truck, {}), new_plan.get(truck, {})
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


def tables(day: Day, solution: Solution) -> dict[str, Rows]:
    def shown(column: str, value: Any) -> Any:
        return day.calendar.shown(value) if column in TIMES and value is not None else value

    door_plan = [
        {
            "door": day.doors[door].name,
            "turn": turn,
            "truck": visit.truck.name,
            "arrival": tidy(visit.truck.arrival),
            "start": tidy(visit.start),
            "end": tidy(visit.end),
            "minutes_held": tidy(visit.start - visit.could_start),
            "minutes_for_cargo": tidy(visit.begin - visit.start),
        }
        | ({"forklifts": visit.forklifts} if day.max_forklifts > 1 else {})
        | ({"due": visit.truck.due} if day.has_due_times else {})
        for door, queue in queues(visits_of(day, solution.plan)).items()
        for turn, visit in enumerate(queue, 1)
    ]
    return {
        name: [{column: shown(column, value) for column, value in row.items()} for row in rows]
        for name, rows in ({"door_plan": door_plan} | solution.plan | solution.details).items()
    }


def gantt(day: Day, solutions: list[Solution]) -> dict[str, Any]:
    """A visit is its truck, door and forklifts, and its soonest start, start, begin and end."""
    first_day = day.calendar.first_day
    return {
        "doors": [door.name for door in day.doors],
        "closures": [door.closures for door in day.doors],
        "trucks": [truck.name for truck in day.trucks],
        "arrivals": [truck.arrival for truck in day.trucks],
        "dues": [truck.due for truck in day.trucks] if day.has_due_times else None,
        "showsForklifts": day.max_forklifts > 1,
        "clocks": day.calendar.has_clocks,
        "firstDay": first_day and first_day.date().isoformat(),
        "tables": ["door_plan", "schedule"],
        "schedules": [
            [
                [
                    *(truck, v.door, v.forklifts),
                    *(tidy(round(t, 3)) for t in (v.could_start, v.start, v.begin, v.end)),
                ]
                for truck, v in visits_of(day, solution.plan).items()
            ]
            for solution in solutions
        ],
    }
