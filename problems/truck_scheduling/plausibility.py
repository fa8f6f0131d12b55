"""Warnings about a day's tables: which day a clock time was put on, and trucks with no work."""

from collections.abc import Iterator

import numpy as np

from ...tables import Instance, Table
from ...tables.errors import listed
from ...tables.values.times import DAY, Calendar, is_clock, is_time_of_day, night_shift
from .tables import Day

LONG_LULL = 6 * 60
"""Minutes with no arrival that are more likely to lie between two shifts than within one."""


def input_warnings(instance: Instance, day: Day) -> Iterator[str]:
    trucks, doors, calendar = instance["trucks"], instance["doors"], day.calendar
    if start := instance.settings["shift_start"]:
        yield from _before_the_shift(trucks, "truck", "arrival", calendar, start)
        yield from _before_the_shift(doors, "door", "available_from", calendar, start)
    else:
        yield from _arrivals_around_midnight(trucks, day)
        yield from _doors_on_another_day(doors, day)
    yield from _without_cargo(trucks, day)


def _before_the_shift(
    table: Table, kind: str, column: str, calendar: Calendar, start: str
) -> Iterator[str]:
    """Under a shift from 22:00, 01:00 is clearly the next day. 21:50 is not."""
    moved = [
        (row, time)
        for row, time in enumerate(table[column])
        if is_time_of_day(time)
        and calendar.minutes(time) >= max(DAY, calendar.shift_start + DAY / 2)
    ]
    if moved:
        names = listed(f"{table[kind][row]} at {time}" for row, time in moved)
        yield (
            f"{table.places.at(moved[0][0], column)}: a time before shift_start ({start}) counts "
            f"as the next day, and so {'do' if moved[1:] else 'does'} {names}. If that is wrong, "
            f"set shift_start earlier. If it is right, write {moved[0][1]}+1."
        )


def _arrivals_around_midnight(trucks: Table, day: Day) -> Iterator[str]:
    arrivals, calendar = trucks["arrival"], day.calendar
    if start := night_shift(arrivals):
        yield (
            f"{trucks.place}: the arrivals look like a night shift, so clock times "
            f"before {start} count as the next day. Set shift_start to say so, or to 00:00 if not."
        )
    elif calendar.first_day and any(map(is_clock, arrivals)):
        yield (
            f"{trucks.place}: some arrivals have a date and some do not. Those without count from "
            f"{calendar.first_day:%Y-%m-%d}. Give each its date to be sure."
        )
    elif all(map(is_time_of_day, arrivals)):
        times = np.sort(day.data.arrival)
        lulls = np.diff(times, append=times[0] + DAY)
        if (longest := int(lulls.argmax())) < len(times) - 1 and lulls[longest] >= LONG_LULL:
            last, first = (calendar.shown(time) for time in times[longest : longest + 2])
            yield (
                f"{trucks.place}: all arrivals count as one day's, though none comes between "
                f"{last} and {first}. If the shift runs past midnight, set shift_start to {first}. "
                "If not, set it to 00:00."
            )


def _doors_on_another_day(doors: Table, day: Day) -> Iterator[str]:
    """Those whose time would lie nearer to the arrivals if it were a day later or earlier."""
    first, last = day.data.arrival.min(), day.data.arrival.max()
    early, late = [], []
    for row, time in enumerate(doors["available_from"]):
        if is_time_of_day(time):
            opens = day.calendar.minutes(time)
            if opens < first and opens + DAY - last < first - opens:
                early.append(row)
            elif opens > last and first - (opens - DAY) < opens - last:
                late.append(row)
    for rows, reading, fix in (
        (early, "before the first", "If it is the next day, write {}+1, or set shift_start."),
        (late, "after the last", "If it is {} the day before, leave it blank, or give dates."),
    ):
        if rows:
            names = listed(f"{doors['door'][n]} at {doors['available_from'][n]}" for n in rows)
            yield (
                f"{doors.places.at(rows[0], 'available_from')}: the opening of {names} counts as "
                f"{reading} arrival. {fix.format(doors['available_from'][rows[0]])}"
            )


def _without_cargo(trucks: Table, day: Day) -> Iterator[str]:
    data = day.data
    loaded = {*data.sender[data.pallets > 0].tolist(), *data.receiver[data.pallets > 0].tolist()}
    if empty := [name for truck, name in enumerate(day.trucks) if truck not in loaded]:
        yield (
            f"{trucks.place}: there is no cargo for {listed(map(repr, empty))}, and a truck with "
            "none docks for no time. Add its cargo, or remove it."
        )
