"""The day as it stands at some time, with what the old plan has done by then pinned."""

import math
from dataclasses import replace
from typing import Any

from ...tables import Column, Schema, counting
from ...tables.errors import InputError, listed, warn
from ...tables.values.spelling import fold
from ...tables.values.times import Time
from ...tables.values.units import MINUTES
from ..solution import Rows
from .day import TOLERANCE, Day, Pins
from .visits import Visit, visits_of


def old_plan_table(day: Day) -> Schema:
    """It may name trucks that are cancelled, and doors that are gone."""
    time = Time(day.calendar.minutes)
    columns = (
        Column("truck"),
        Column("door"),
        Column("start", time, measure=MINUTES),
        Column("end", time, True, measure=MINUTES, lenient=True),
        Column("forklifts", counting, True, 1, lenient=True),
    )
    return Schema("schedule", columns, key=("truck",))


def as_it_stands(day: Day, rows: Rows, now: float) -> Day:
    """A truck's own pins say what really happened, so they overrule the old plan."""
    old_plan = _in_our_spelling(day, rows)
    if not any(truck.name in old_plan for truck in day.trucks):
        raise InputError("the old plan has none of this instance's trucks. Give the plan for it.")
    past = [
        old_plan.get(truck.name, {}) | {"truck": truck.name} | _given(truck.pins)
        for truck in day.trucks
    ]
    visits = visits_of(day, {"schedule": [row for row in past if {"door", "start"} <= row.keys()]})
    started = _Past(day, now, old_plan)
    missed = [
        visit.truck.name
        for number, visit in sorted(visits.items(), key=lambda item: (item[1].start, item[0]))
        if visit.start < now - TOLERANCE and not started.admit(number, visit, visits)
    ]
    if missed:
        warn(
            f"{listed(missed)} could not have started as the old plan had it, "
            f"and {'are' if missed[1:] else 'is'} planned anew from {day.at(now)}."
        )
    trucks = [replace(t, pins=started.pins(n, visits)) for n, t in enumerate(day.trucks)]
    return replace(day, trucks=trucks, now=now, old_plan=old_plan)


def _given(pins: Pins) -> dict[str, Any]:
    return {name: value for name, value in pins._asdict().items() if value is not None}


def _in_our_spelling(day: Day, rows: Rows) -> dict[str, dict[str, Any]]:
    def ours(name: str, known: dict[str, str]) -> str:
        return known.get(name) or known.get(fold(name), name)

    trucks, doors = (
        {fold(part.name): part.name for part in parts} | {part.name: part.name for part in parts}
        for parts in (day.trucks, day.doors)
    )
    return {ours(row["truck"], trucks): row | {"door": ours(row["door"], doors)} for row in rows}


class _Past:
    """The trucks that have started, in order of their starts."""

    def __init__(self, day: Day, now: float, old_plan: dict[str, dict[str, Any]]) -> None:
        self.day, self.now, self.old_plan = day, now, old_plan
        self.started: set[int] = set()
        self.last_at: dict[int, int] = {}
        self.senders: list[list[int]] = [[] for _ in day.trucks]
        for sender, receiver, _ in day.cargo:
            self.senders[receiver].append(sender)

    def admit(self, number: int, visit: Visit, visits: dict[int, Visit]) -> bool:
        """Take the truck as started, unless it or its door was not there."""
        truck, door = visit.truck, self.day.doors[visit.door]
        before = self.last_at.get(visit.door)
        free = -math.inf if before is None else self._end(before, visits) + self.day.changeover
        could_start = (
            visit.start >= max(truck.arrival, door.available, free) - TOLERANCE
            and door.serves(truck.side)
            and truck.needs <= door.offers
            and not any(since <= visit.start < until - TOLERANCE for since, until in door.closures)
        )
        if could_start or truck.pins.start is not None:
            self.started.add(number)
            self.last_at[visit.door] = number
        return number in self.started

    def pins(self, number: int, visits: dict[int, Visit]) -> Pins:
        if number not in self.started:
            return self.day.trucks[number].pins
        visit = visits[number]
        pins = visit.truck.pins._replace(door=self.day.doors[visit.door].name, start=visit.start)
        if self._begin(number, visits) >= self.now - TOLERANCE:
            return pins
        return pins._replace(forklifts=visit.forklifts, end=self._end(number, visits))

    def _begin(self, number: int, visits: dict[int, Visit]) -> float:
        """Infinite if it waits for a truck that has not started."""
        ends = (
            self._end(n, visits) if n in self.started else math.inf for n in self.senders[number]
        )
        return max([visits[number].start, *ends])

    def _end(self, number: int, visits: dict[int, Visit]) -> float:
        """The old plan's end holds, unless the truck's start, forklifts or cargo were otherwise."""
        visit, begin = visits[number], self._begin(number, visits)
        if visit.truck.pins.end is not None:
            return visit.truck.pins.end
        old = self.old_plan.get(visit.truck.name, {})
        senders = [
            (self.old_plan.get(self.day.trucks[n].name, {}), n) for n in self.senders[number]
        ]
        is_as_planned = (
            old.get("end") is not None
            and begin <= old["end"]
            and (old["start"], old["forklifts"]) == (visit.start, visit.forklifts)
            and all(row.get("end") == self._end(n, visits) for row, n in senders)
        )
        return old["end"] if is_as_planned else begin + visit.end - visit.begin
