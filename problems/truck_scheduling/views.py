"""A schedule as people read it: in the input's form of time, and door by door."""

from typing import Any

from ..solution import Rows, Solution
from .checker import queues, tidy, visits_of
from .tables import Day


def tables(day: Day, solution: Solution) -> dict[str, Rows]:
    shown = day.calendar.shown
    schedule = [
        row | {"start": shown(row["start"]), "end": shown(row["end"])}
        for row in solution.plan["schedule"]
    ]
    door_plan = [
        {
            "door": day.doors[door],
            "turn": turn,
            "truck": visit.truck,
            "arrival": shown(tidy(visit.arrival)),
            "start": shown(tidy(visit.start)),
            "end": shown(tidy(visit.end)),
            "minutes_held": tidy(visit.start - visit.could_start),
            "minutes_for_cargo": tidy(visit.ready - visit.start),
        }
        for door, queue in queues(visits_of(day, solution.plan)).items()
        for turn, visit in enumerate(queue, 1)
    ]
    return {"door_plan": door_plan, "schedule": schedule}


def gantt(day: Day, solutions: list[Solution]) -> dict[str, Any]:
    """A visit is its truck, its door, and when it could start, starts, is handled and ends."""
    first_day = day.calendar.first_day
    return {
        "doors": day.doors,
        "trucks": day.trucks,
        "arrivals": day.data.arrival.tolist(),
        "clocks": day.calendar.has_clocks,
        "firstDay": first_day and first_day.date().isoformat(),
        "schedules": [
            [
                [
                    truck,
                    v.door,
                    *(tidy(round(t, 3)) for t in (v.could_start, v.start, v.ready, v.end)),
                ]
                for truck, v in visits_of(day, solution.plan).items()
            ]
            for solution in solutions
        ],
    }
