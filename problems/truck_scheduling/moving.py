"""Moving one truck of a schedule by hand, and timing the others anew."""

from typing import Any

from ...tables.errors import InputError, listed
from ..genome import Floats, Ints
from ..kernels.compiling import kernel
from ..moving import named
from ..solution import Plan
from ..terminal.moving import start_given
from ..terminal.terminal import TOLERANCE
from .data import Schedule, ShiftData
from .day import Day
from .serial_schedule import serial_schedule
from .visits import visits_of


def moved_schedule(day: Day, data: ShiftData, plan: Plan, item: Any, to: Any, at: Any) -> Schedule:
    """Every truck keeps its forklifts and its turn, and one that was held starts no sooner.

    With `at`, the moved truck starts just then, and the others make way.
    """
    number = day.number_of[named("truck", item, day.number_of)]
    visits = visits_of(day, plan)
    if absent := [truck.name for n, truck in enumerate(day.trucks) if n not in visits]:
        raise InputError(f"the plan has no door for {listed(absent)}. Add them, or use replan.")
    schedule = Schedule.empty(len(visits))
    release = data.trucks["release"].copy()
    for other, visit in visits.items():
        values = visit.door, max(visit.forklifts, 1), visit.start, visit.begin, visit.end
        for part, value in zip(schedule, values, strict=True):
            part[other] = value
        if visit.start > visit.could_start + TOLERANCE:
            release[other] = visit.start
    order = schedule.order(data)

    if to is not None:
        doors = [door.name for door in day.doors]
        schedule.door[number] = doors.index(named("door", to, doors))
    # The arrays lack the travel from a door of the wrong side, where the user may yet put a truck.
    travel = data.travel.copy()
    door = schedule.door[number]
    travel[door] = [day.minutes_between(day.doors[door], other) for other in day.doors]
    travel[:, door] = [day.minutes_between(other, day.doors[door]) for other in day.doors]
    trucks = data.trucks.copy()
    trucks["least_forklifts"] = schedule.forklifts
    if (start := start_given(day, at, day.trucks[number].arrival)) is not None:
        trucks["has_start"][number] = True
        trucks["release"][number] = start
    _retime(data._replace(trucks=trucks, travel=travel), order, release, schedule)
    return schedule


@kernel
def _retime(data: ShiftData, order: Ints, release: Floats, schedule: Schedule) -> None:
    serial_schedule(data, order, release, schedule)
