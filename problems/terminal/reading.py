"""Reading a terminal's doors and travel, and putting each clock time on its day."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ...tables import Instance, Schema, Table
from ...tables.errors import InputError, listed, warn
from ...tables.values.calendar import HOW_TO_BE_SURE, Calendar, Span, night_shift
from ...tables.values.spelling import fold
from ...tables.values.times import Moment, Time, moment
from ..doors import SIDES, check_door_count, rectilinear, require_every_pair, word_set
from .terminal import Door, stay_from

DOOR_ORDER = ("inbound", "both", "outbound")


def read_calendar(instance: Instance, schemas: Iterable[Schema]) -> Calendar:
    """Return the calendar that the arrivals give, once all the times of these tables fit it."""
    arrivals = instance["trucks"]["arrival"]
    start = instance.settings["shift_start"] or night_shift(arrivals)
    calendar = Calendar.of(arrivals + instance["doors"]["available_from"], start)
    _check_times(instance, calendar, schemas)
    return calendar


def _check_times(instance: Instance, calendar: Calendar, schemas: Iterable[Schema]) -> None:
    """Refuse the times that have a date or a zone where the arrivals have none."""

    def faults(times: list[Moment | None]) -> Iterator[tuple[int, str]]:
        for row, given in enumerate(times):
            try:
                calendar.minutes(given or 0)
            except ValueError as error:
                yield row, str(error)

    moments = []
    for schema in schemas:
        table = instance[schema.name]
        for column in (column.name for column in schema.columns if isinstance(column.parse, Time)):
            table.refuse(faults(table[column]), column)
            moments += table[column]
    for message in calendar.zone_warnings(moments):
        warn(f"{instance.source}: {message}")


def time_of_a_replan(given: Any, settings: dict[str, Any]) -> Moment:
    """Return the time that the user gave, or else the setting `now`."""
    if given is None and (given := settings["now"]) is None:
        raise InputError("re-planning needs the time. Give it as now, such as --now 23:00.")
    try:
        return moment(given)
    except ValueError as error:
        raise InputError(f"now: {error}") from None


def read_now(given: Moment, calendar: Calendar, shift: Span, source: str) -> float:
    """Return the time of a plan in minutes. `shift` is from the first arrival to the last."""
    try:
        minutes = calendar.moment_near(given, (shift[0], stay_from(shift[1])[1]))
    except ValueError as error:
        raise InputError(f"{source}, now: {error}") from None
    if minutes != calendar.minutes(given):
        warn(f"{source}: now counts as {calendar.shown(minutes)}, to be near the arrivals.")
    return minutes


def times_near(
    table: Table, column: str, calendar: Calendar, near: Sequence[Span]
) -> list[float | None]:
    """Return a column of times in minutes, each on the day that brings it near its own hours."""
    times = [
        None if given is None else calendar.moment_near(given, hours)
        for given, hours in zip(table[column], near, strict=True)
    ]
    warn_if_moved(table, column, calendar, times)
    return times


def read_hours(
    table: Table, calendar: Calendar, shift: Span, title: Callable[[dict[str, Any]], str]
) -> list[Span]:
    """Return each row's `from` and `until` in minutes. `title` says what a row is."""
    spans = [calendar.hours_near(row["from"], row["until"], shift) for row in table]
    table.refuse(
        (
            (
                number,
                f"{title(row)} ends at {row['until']}, before it begins at "
                f"{row['from']}. Swap the two, or write the next day like 01:10+1.",
            )
            for number, (row, (since, until)) in enumerate(zip(table, spans, strict=True))
            if until < since
        ),
        "until",
    )
    warn_if_moved(table, "from", calendar, [since for since, _ in spans])
    warn_if_moved(table, "until", calendar, [until for _, until in spans])
    return spans


def warn_if_moved(
    table: Table, column: str, calendar: Calendar, times: Sequence[float | None]
) -> None:
    """Say which clock times of a column were put on another day than they seem to be on."""
    moved = {
        row: f"{given} as {calendar.shown(minutes)}"
        for row, (given, minutes) in enumerate(zip(table[column], times, strict=True))
        if minutes is not None and given is not None and minutes != calendar.minutes(given)
    }
    if moved:
        warn(
            f"{table.places.at(min(moved), column)}: a clock time is put on the day that brings "
            f"it near the arrivals: {listed(moved.values())}. {HOW_TO_BE_SURE}"
        )


def read_doors(instance: Instance, calendar: Calendar, shift: Span) -> list[Door]:
    """Return the inbound doors, those for both sides and the rest, each with its closures."""
    table = instance["doors"]
    closures = _closures(instance["closures"], calendar, shift)
    openings = [calendar.opening_near(given or 0, shift) for given in table["available_from"]]
    warn_if_moved(table, "available_from", calendar, openings)
    doors = [
        Door(
            row["door"],
            row["side"],
            opens,
            word_set(row["offers"]),
            None if None in (row["x"], row["y"]) else (row["x"], row["y"]),
            sorted(closures[row["door"]]),
        )
        for row, opens in zip(table, openings, strict=True)
    ]
    return sorted(doors, key=lambda door: DOOR_ORDER.index(door.side))


def _closures(table: Table, calendar: Calendar, shift: Span) -> dict[str, list[Span]]:
    spans = read_hours(table, calendar, shift, lambda row: f"the closure of {row['door']}")
    by_door = defaultdict(list)
    for door, (since, until) in zip(table["door"], spans, strict=True):
        if until > since:
            by_door[door].append((since, until))
    return by_door


def read_travel(instance: Instance, is_needed: bool = True) -> dict[tuple[str, str], float]:
    """Return the rows of `travel`, once it is sure that every pair that needs one has a time."""
    table = instance["travel"]
    doors = list(instance["doors"])
    check_door_count(table, len(doors))
    names = [door["door"] for door in doors]
    is_known = np.eye(len(doors), dtype=bool)
    is_known[table.positions("from", names, "door"), table.positions("to", names, "door")] = True
    is_placed = ~np.isnan(rectilinear(doors, doors))
    is_known |= is_known.T | (is_placed & bool(instance.settings["forklift_speed"]))
    sends, receives = (np.array([d["side"] in (side, "both") for d in doors]) for side in SIDES)
    fix = "give the doors x and y, and " * (not is_placed.all()) + "set forklift_speed"
    require_every_pair(table, ~is_known & sends[:, None] & receives & is_needed, names, names, fix)
    return {(row["from"], row["to"]): row["minutes"] for row in table}


def respell(table: Table, column: str, names: list[str]) -> None:
    """Give the names in a column of a plan the spelling that the instance has."""
    spelling = {fold(name): name for name in names} | {name: name for name in names}
    table[column][:] = [
        name and (spelling.get(name) or spelling.get(fold(name), name)) for name in table[column]
    ]
