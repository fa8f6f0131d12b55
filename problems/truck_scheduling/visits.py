"""When each truck of a plan is handled, and how soon it could have started.

This is the checker's.
"""

import bisect
import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

from ...tables.values.calendar import Span
from ..solution import Plan
from ..terminal.terminal import TOLERANCE, Door, overlap
from .day import Day, Stay, Truck


@dataclass
class Visit:
    """One truck's time at the dock."""

    truck: Truck
    door: int
    start: float
    forklifts: int
    work: float
    """The minutes that one forklift would need."""
    cargo_in: float = -math.inf
    last_sender: str = ""
    after_ends: float = -math.inf
    """When the truck ends that this one comes `after`."""
    in_yard: float = 0.0
    """Since when it waits for this stay: its arrival, or the end of an interrupted stay."""
    door_free: float = 0.0
    """When it could have started if forklifts were never short."""
    could_start: float = 0.0
    fact: Stay | None = None
    """The stay that it is, if it started before a re-plan."""
    resumes: float = -math.inf
    """If it was docked at a re-plan: the soonest that the plan lets its handling begin."""
    earlier: list["Visit"] = field(default_factory=list)
    """The truck's interrupted stays."""

    @property
    def begin(self) -> float:
        """When handling begins: at the start, or once an outbound truck's cargo is all in."""
        if self.fact and self.fact.begin is not None:
            return self.fact.begin
        return max(self.start, self.cargo_in, self.resumes)

    @property
    def end(self) -> float:
        if self.fact and self.fact.end is not None:
            return self.fact.end
        pin = self.truck.pins.end
        return self.begin + self.work / max(self.forklifts, 1) if pin is None else pin

    @property
    def is_interrupted(self) -> bool:
        return self.fact is not None and self.fact is not self.truck.stay

    @property
    def minutes_late(self) -> float:
        if self.truck.due is None or self.is_interrupted:
            return 0.0
        return max(self.end - self.truck.due, 0.0)


def visits_of(day: Day, plan: Plan) -> dict[int, Visit]:
    """By truck number. A truck with no row, or at no known door, has no visit."""
    rows = {row["truck"]: row for row in plan["schedule"]}
    door_number = {door.name: number for number, door in enumerate(day.doors)}
    visits = {}
    for number, truck in enumerate(day.trucks):
        if (row := rows.get(truck.name)) and row["door"] in door_number:
            forklifts = 1 if row.get("forklifts") is None else row["forklifts"]
            start = day.calendar.minutes(row["start"])
            visits[number] = Visit(
                truck, door_number[row["door"]], start, forklifts, truck.extra_time
            )
            _add_past(day, visits[number], row.get("begin"), door_number)
    _add_cargo(day, visits)
    for visit in visits.values():
        if visit.truck.after and (before := visits.get(day.number_of[visit.truck.after])):
            visit.after_ends = before.end
    _add_soonest_starts(day, visits)
    return visits


def _add_past(day: Day, visit: Visit, begin: float | None, door_number: dict[str, int]) -> None:
    truck = visit.truck
    visit.fact = truck.stay
    if truck.is_docked:
        visit.resumes = max(day.replanned_at, begin or 0)
    visit.earlier = [
        Visit(truck, door_number[stay.door], stay.start, stay.forklifts, stay.share, fact=stay)
        for stay in truck.interrupted
    ]
    in_yard = truck.arrival
    for stay in (*visit.earlier, visit):
        stay.in_yard = in_yard
        in_yard = stay.end


def every_stay(visits: dict[int, Visit]) -> list[Visit]:
    """The visits, each after the interrupted stays of its truck."""
    return [stay for visit in visits.values() for stay in (*visit.earlier, visit)]


def _add_cargo(day: Day, visits: dict[int, Visit]) -> None:
    """Each pallet is unloaded or loaded, and both its trucks wait while it crosses the dock."""
    loads = [(visits.get(a), visits.get(b), pallets) for a, b, pallets in day.cargo]
    for sender, receiver, pallets in loads:
        travel = 0.0
        if sender and receiver:
            travel = day.minutes_between(day.doors[sender.door], day.doors[receiver.door])
        if sender:
            sender.work += pallets * (day.settings["unload_time"] + travel)
        if receiver:
            receiver.work += pallets * (day.settings["load_time"] + travel)
    for visit in visits.values():
        visit.work *= visit.truck.share_left
    for sender, receiver, _ in loads:
        if sender and receiver and sender.end > receiver.cargo_in:
            receiver.cargo_in = sender.end
            receiver.last_sender = sender.truck.name


def queues(visits: dict[int, Visit]) -> dict[int, list[Visit]]:
    """The visits to each door in order. Of two at one instant, the later to arrive is first."""
    by_door = defaultdict(list)
    for visit in sorted(
        every_stay(visits), key=lambda v: (v.door, v.start + v.end, -v.truck.arrival)
    ):
        by_door[visit.door].append(visit)
    return by_door


def forklifts_in_use(visits: dict[int, Visit]) -> list[tuple[float, int]]:
    """Each moment at which the number of busy forklifts changes, with the number from then on."""
    working = [visit for visit in every_stay(visits) if visit.work and visit.end > visit.begin]
    changes = [(v.begin, v.forklifts) for v in working] + [(v.end, -v.forklifts) for v in working]
    steps: list[tuple[float, int]] = []
    busy = 0
    for moment, change in sorted(changes):
        busy += change
        if steps and moment - steps[-1][0] <= TOLERANCE:
            moment = steps.pop()[0]
        steps.append((moment, busy))
    return steps


def floor_peak(day: Day, visits: dict[int, Visit]) -> tuple[float, float]:
    """Return the most pallets that lie on the floor at once, and when that first is.

    They lie there for their storage time: from their sender's end until their receiver starts.
    """
    changes = []
    for sender, receiver, pallets in day.cargo:
        if sender in visits and receiver in visits:
            since = visits[sender].end
            until = visits[receiver].start - TOLERANCE
            changes += [(since, pallets), (until, -pallets)] * (since < until)
    changes.sort()
    levels = itertools.accumulate(change for _, change in changes)
    steps = [(round(level, 6), moment) for level, (moment, _) in zip(levels, changes, strict=True)]
    return max(steps, key=lambda step: step[0], default=(0, 0))


def spans_above(steps: list[tuple[float, int]], most: float) -> list[Span]:
    """The spans in which more than `most` forklifts are busy."""
    spans: list[Span] = []
    for (start, busy), (until, _) in itertools.pairwise(steps):
        if busy > most:
            spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, until))
    return spans


def _add_soonest_starts(day: Day, visits: dict[int, Visit]) -> None:
    """Note when each truck could have started at its door, with every other truck left as it is."""
    steps = forklifts_in_use(visits) if day.forklifts < math.inf else []
    shortages = cache(lambda forklifts: spans_above(steps, day.forklifts - forklifts))
    for number, queue in queues(visits).items():
        door = day.doors[number]
        free = door.available
        for visit in queue:
            is_pinned = visit.fact or (visit.truck.pins.start is not None and not visit.earlier)
            ready = max(visit.truck.free_from, visit.after_ends, day.now)
            soonest = visit.start if is_pinned else max(free, ready)
            visit.door_free = _soonest(visit, soonest, door, [])
            short = shortages(visit.forklifts) if visit.work else []
            visit.could_start = _soonest(visit, visit.door_free, door, short)
            free = max(free, visit.end + day.changeover)


def _soonest(visit: Visit, start: float, door: Door, shortages: list[Span]) -> float:
    """The first start that meets no closure, and whose handling meets no shortage of forklifts."""
    while start < visit.start and (door.closures or shortages):
        begin = max(start, visit.cargo_in)
        end = begin + visit.end - visit.begin
        waits = [until for since, until in door.closures if overlap((start, end), (since, until))]
        # From its own begin onwards, the truck's forklifts are among the busy ones already.
        first = bisect.bisect(shortages, begin + TOLERANCE, key=lambda span: span[1])
        if first < len(shortages) and begin < visit.begin - TOLERANCE:
            since, until = shortages[first]
            if since < min(end, visit.begin) - TOLERANCE:
                waits.append(until)
        if not waits:
            break
        start = max(waits)
    return min(start, visit.start)
