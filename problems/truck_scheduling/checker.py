"""The judge of a schedule. It follows the model's words, and shares no code with the kernels."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ...tables.errors import figure
from ..doors import SIDES
from ..solution import Plan, Solution
from .tables import DECIMALS, TOLERANCE, Day


@dataclass
class Visit:
    """One truck's time at the dock."""

    truck: str
    side: str
    door: int
    arrival: float
    start: float
    handling: float
    ready: float
    """When handling begins: at the start, or once an outbound truck's cargo is all in."""
    could_start: float = 0.0

    @property
    def end(self) -> float:
        return self.ready + self.handling


def check(day: Day, plan: Plan) -> Solution:
    visits = visits_of(day, plan)
    service = math.fsum(visit.end - visit.arrival for visit in visits.values())
    by_name = {visit.truck: visit for visit in visits.values()}
    storage = math.fsum(
        pallets * max(0, by_name[receiver].start - by_name[sender].end)
        for sender, receiver, pallets in _cargo(day)
        if sender in by_name and receiver in by_name
    )
    parts = {
        "waiting_for_a_door": (v.could_start - v.arrival for v in visits.values()),
        "holding": (v.start - v.could_start for v in visits.values()),
        "waiting_for_cargo": (v.ready - v.start for v in visits.values()),
        "handling": (v.handling for v in visits.values()),
    }
    rows = [
        {"truck": v.truck, "door": day.doors[v.door], "start": tidy(v.start), "end": tidy(v.end)}
        for v in visits.values()
    ]
    return Solution(
        objectives={"service_time": tidy(service), "storage_time": tidy(storage)},
        violations=[*_faults_of_rows(day, plan), *_faults_of_doors(day, visits)],
        plan={"schedule": rows},
        breakdown={name: tidy(math.fsum(minutes)) for name, minutes in parts.items()},
    )


def tidy(minutes: float) -> float:
    rounded = round(minutes, DECIMALS)
    return int(rounded) if rounded == int(rounded) else rounded


def visits_of(day: Day, plan: Plan) -> dict[int, Visit]:
    """By truck number. A truck with no row, or at no known door, has no visit."""
    rows = {row["truck"]: row for row in plan["schedule"]}
    door_number = {door: number for number, door in enumerate(day.doors)}
    trucks, visits = day.instance["trucks"], {}
    arrivals = dict(zip(trucks["truck"], trucks["arrival"], strict=True))
    for number, name in enumerate(day.trucks):
        if name in rows and rows[name]["door"] in door_number:
            door, start = door_number[rows[name]["door"]], day.calendar.minutes(rows[name]["start"])
            side, arrival = SIDES[number >= day.data.inbound], day.calendar.minutes(arrivals[name])
            visits[number] = Visit(name, side, door, arrival, start, 0.0, start)
    _add_handling(day, {visit.truck: visit for visit in visits.values()})
    for door, queue in queues(visits).items():
        free = day.data.available.item(door)
        for visit in queue:
            visit.could_start = min(max(free, visit.arrival), visit.start)
            free = max(free, visit.end)
    return visits


def _cargo(day: Day) -> Iterator[tuple[str, str, float]]:
    cargo = day.instance["cargo"]
    return zip(cargo["from"], cargo["to"], cargo["pallets"], strict=True)


def _add_handling(day: Day, visits: dict[str, Visit]) -> None:
    """Each pallet is unloaded or loaded, and both its trucks wait while it crosses the dock."""
    settings = day.instance.settings
    loads = [(visits.get(a), visits.get(b), pallets) for a, b, pallets in _cargo(day)]
    for sender, receiver, pallets in loads:
        travel = 0.0
        if sender and receiver:
            travel = day.minutes_between.get(
                (day.doors[sender.door], day.doors[receiver.door]), 0.0
            )
        if sender:
            sender.handling += pallets * (settings["unload_time"] + travel)
        if receiver:
            receiver.handling += pallets * (settings["load_time"] + travel)
    for sender, receiver, _ in loads:
        if sender and receiver:
            receiver.ready = max(receiver.ready, sender.end)


def queues(visits: dict[int, Visit]) -> dict[int, list[Visit]]:
    """The visits to each door in order. Of two at one instant, the later to arrive is first."""
    by_door = defaultdict(list)
    for visit in sorted(visits.values(), key=lambda v: (v.door, v.start + v.end, -v.arrival)):
        by_door[visit.door].append(visit)
    return by_door


def _faults_of_rows(day: Day, plan: Plan) -> Iterator[str]:
    given, doors = Counter(row["truck"] for row in plan["schedule"]), set(day.doors)
    for truck in day.trucks:
        if (count := given.pop(truck, 0)) != 1:
            yield f"truck {truck} is scheduled {count} times, and not once"
    yield from (f"there is no truck {truck}" for truck in given)
    yield from (f"there is no door {r['door']}" for r in plan["schedule"] if r["door"] not in doors)


def _faults_of_doors(day: Day, visits: dict[int, Visit]) -> Iterator[str]:
    def at(minutes: float) -> str:
        shown = day.calendar.shown(minutes)
        return shown if isinstance(shown, str) else figure(shown)

    for number, queue in queues(visits).items():
        door, side = day.doors[number], SIDES[number >= day.data.inbound_doors]
        opens = day.data.available.item(number)
        present: list[Visit] = []
        for visit in sorted(queue, key=lambda visit: visit.start):
            faults = []
            if visit.side != side:
                faults.append(f"which is an {side} door")
            if visit.start < visit.arrival - TOLERANCE:
                faults.append(f"before it arrives at {at(visit.arrival)}")
            if visit.start < opens - TOLERANCE:
                faults.append(f"before the door is available at {at(opens)}")
            if visit.start > visit.could_start + TOLERANCE and not day.holding:
                faults.append(f"and not at {at(visit.could_start)}, though holding is off")
            present = [other for other in present if visit.start < other.end - TOLERANCE]
            for other in present:
                if other.start < visit.end - TOLERANCE:
                    faults.append(f"while {other.truck} has it until {at(other.end)}")
            present.append(visit)
            for fault in faults:
                yield f"truck {visit.truck} starts at {at(visit.start)} at door {door}, {fault}"
