"""From checked tables to a `Day`. This is where a clock time is put on a day."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ...tables import Instance, Table
from ...tables.errors import InputError, listed, warn
from ...tables.values.times import DAY, Calendar, Moment, is_time_of_day, night_shift
from ..doors import SIDES, check_door_count, rectilinear, require_every_pair, word_set
from .day import Cargo, Day, Door, Pins, Truck

DOOR_ORDER = ("inbound", "both", "outbound")


def read_day(instance: Instance) -> Day:
    table, settings = instance["trucks"], instance.settings
    table.require_rows()
    _check_forklifts(instance)
    start = settings["shift_start"] or night_shift(table["arrival"])
    calendar = Calendar.of(table["arrival"] + instance["doors"]["available_from"], start)
    arrivals = [calendar.minutes(arrival) for arrival in table["arrival"]]
    clock = ShiftClock(calendar, min(arrivals), max(arrivals))
    trucks = sorted(_trucks(table, arrivals, calendar), key=lambda truck: truck.side)
    doors = sorted(_doors(instance, clock), key=lambda door: DOOR_ORDER.index(door.side))
    for side in {truck.side for truck in trucks}:
        if not any(door.serves(side) for door in doors):
            place = instance["doors"].place
            raise InputError(f"{place}: there are {side} trucks but no {side} door. Add one.")
    travel = {(row["from"], row["to"]): row["minutes"] for row in instance["travel"]}
    _require_travel(instance)
    now = -math.inf if settings["now"] is None else clock.now(settings["now"], instance.source)
    return Day(trucks, doors, _cargo(instance, trucks), travel, settings, calendar, now)


@dataclass(frozen=True)
class ShiftClock:
    """Reads a time that should lie near the arrivals from `first` to `last`."""

    calendar: Calendar
    first: float
    last: float

    def minutes(self, given: Moment) -> float:
        """A time of day moves to another day if it would lie over half a day from the arrivals."""
        minutes = self.calendar.minutes(given)
        if is_time_of_day(given):
            minutes -= DAY * (minutes >= DAY and minutes > self.last + DAY / 2)
            minutes += DAY * max(math.ceil((self.first - DAY / 2 - minutes) / DAY), 0)
        return minutes

    def now(self, given: Moment, source: str) -> float:
        try:
            minutes = self.minutes(given)
        except ValueError as error:
            raise InputError(f"{source}, now: {error}") from None
        if minutes != self.calendar.minutes(given):
            warn(
                f"{source}: now counts as {self.calendar.shown(minutes)}, to be near the arrivals."
            )
        return minutes


def _times(table: Table, column: str, clocks: list[ShiftClock]) -> list[float | None]:
    """Of a lenient column, with one clock for each row."""
    times: list[float | None] = [None] * len(table)
    moved, unread = [], []
    for row, (given, clock) in enumerate(zip(table[column], clocks, strict=True)):
        if given is not None:
            try:
                times[row] = minutes = clock.minutes(given)
            except ValueError as error:
                unread.append((row, error))
                continue
            if minutes != clock.calendar.minutes(given):
                moved.append((row, f"{given} as {clock.calendar.shown(minutes)}"))
    if moved:
        warn(
            f"{table.places.at(moved[0][0], column)}: a clock time is put on the day that brings "
            f"it near the arrivals: {listed(text for _, text in moved)}. To be sure, write the "
            "next day's times like 01:10+1, or give dates."
        )
    if unread:
        warn(
            f"{table.places.at(unread[0][0], column)}: {unread[0][1]} For now, such a cell "
            f"counts as blank, in {listed(table.places.row(row) for row, _ in unread)}."
        )
    return times


def _trucks(table: Table, arrivals: list[float], calendar: Calendar) -> list[Truck]:
    clocks = [ShiftClock(calendar, arrival, arrival + DAY / 4) for arrival in arrivals]
    times = (_times(table, column, clocks) for column in ("due", "start", "end"))
    return [
        Truck(
            row["truck"],
            row["side"],
            arrival,
            due,
            1 if row["priority"] is None else row["priority"],
            word_set(row["needs"]),
            row["extra_time"] or 0,
            row["arrival_std"] or 0,
            Pins(row["door"], start, end, row["forklifts"]),
        )
        for row, arrival, due, start, end in zip(table, arrivals, *times, strict=True)
    ]


def _doors(instance: Instance, clock: ShiftClock) -> list[Door]:
    closures = _closures(instance["closures"], clock)
    return [
        Door(
            row["door"],
            row["side"],
            clock.calendar.minutes(row["available_from"] or 0),
            word_set(row["offers"]),
            None if None in (row["x"], row["y"]) else (row["x"], row["y"]),
            sorted(closures[row["door"]]),
        )
        for row in instance["doors"]
    ]


def _closures(table: Table, clock: ShiftClock) -> dict[str, list[tuple[float, float]]]:
    by_door, faults, blank = defaultdict(list), [], []
    times = (_times(table, column, [clock] * len(table)) for column in ("from", "until"))
    for row, (door, start, until) in enumerate(zip(table["door"], *times, strict=True)):
        if door is None or start is None or until is None:
            blank.append(table.places.row(row))
            continue
        if until < start - DAY / 2 and is_time_of_day(table["until"][row]):
            until += DAY
            warn(f"{table.places.at(row, 'until')}: {table['until'][row]} counts as the next day.")
        if until < start:
            faults.append(
                (
                    row,
                    f"the closure of {door} ends at {table['until'][row]}, before it begins at "
                    f"{table['from'][row]}. Swap the two, or write the next day like 01:10+1.",
                )
            )
        elif until > start:
            by_door[door].append((start, until))
    table.refuse(faults, "until")
    if blank:
        warn(f"{table.place}: no door is closed by {listed(blank)}, for want of a door or a time.")
    return by_door


def _check_forklifts(instance: Instance) -> None:
    fleet, most = instance.settings["forklifts"], instance.settings["max_forklifts"]
    if fleet and most and most > fleet:
        raise InputError(
            f"{instance.source}, settings: max_forklifts ({most}) is above forklifts ({fleet}), "
            "which is how many there are. Lower the one or raise the other."
        )


def _require_travel(instance: Instance) -> None:
    table, doors = instance["travel"], list(instance["doors"])
    check_door_count(table, len(doors))
    names = [door["door"] for door in doors]
    is_known = np.eye(len(doors), dtype=bool)
    is_known[table.positions("from", names, "door"), table.positions("to", names, "door")] = True
    is_placed = ~np.isnan(rectilinear(doors, doors))
    is_known |= is_known.T | (is_placed & bool(instance.settings["forklift_speed"]))
    sends, receives = (np.array([d["side"] in (side, "both") for d in doors]) for side in SIDES)
    fix = "give the doors x and y, and " * (not is_placed.all()) + "set forklift_speed"
    require_every_pair(table, ~is_known & sends[:, None] & receives, names, names, fix)


def _cargo(instance: Instance, trucks: list[Truck]) -> list[Cargo]:
    table, names = instance["cargo"], [truck.name for truck in trucks]
    senders, receivers = (table.positions(column, names, "truck") for column in ("from", "to"))
    cargo = list(map(Cargo, senders, receivers, table["pallets"]))
    pairs = ((trucks[load.sender], trucks[load.receiver]) for load in cargo)
    table.refuse(
        (
            row,
            f"cargo goes from {start.name!r} ({start.side}) to {end.name!r} ({end.side}). "
            "It must go from an inbound truck to an outbound one.",
        )
        for row, (start, end) in enumerate(pairs)
        if (start.side, end.side) != SIDES
    )
    return cargo
