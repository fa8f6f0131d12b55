"""From checked tables to a `Day`."""

import graphlib
import math
from typing import Any

from ...tables import Instance, Table
from ...tables.errors import InputError, at_once, listed
from ...tables.values.calendar import Calendar
from ..doors import SIDES, word_set
from ..terminal.reading import read_calendar, read_doors, read_now, read_travel, times_near
from ..terminal.terminal import stay_from
from .day import Cargo, Day, Pins, Truck
from .tables import TABLES


def read_day(instance: Instance) -> Day:
    table = instance["trucks"]
    table.require_rows()
    settings = _with_pallet_times(instance)
    _check_forklifts(instance)
    calendar = read_calendar(instance, TABLES)
    arrivals = [calendar.minutes(arrival) for arrival in table["arrival"]]
    shift = min(arrivals), max(arrivals)
    trucks = sorted(_trucks(table, arrivals, calendar), key=lambda truck: truck.side)
    doors = read_doors(instance, calendar, shift)
    for side in {truck.side for truck in trucks}:
        if not any(door.serves(side) for door in doors):
            place = instance["doors"].place
            raise InputError(f"{place}: there are {side} trucks but no {side} door. Add one.")
    travel = read_travel(instance, is_needed=bool(len(instance["cargo"])))
    now = -math.inf
    if settings["now"] is not None:
        now = read_now(settings["now"], calendar, shift, instance.source)
    day = Day(trucks, doors, _cargo(instance, trucks), travel, settings, calendar, now)
    _refuse_circles(table, day)
    return day


def _with_pallet_times(instance: Instance) -> dict[str, Any]:
    """Return the settings. Appointments have no cargo, and so need no times for a pallet."""
    cargo = instance["cargo"]
    blank = [name for name in ("unload_time", "load_time") if instance.settings[name] is None]
    if len(cargo) and blank:
        raise at_once(
            [
                f"{instance.source}, table settings, setting {name}: it is missing, and the cargo "
                "needs it. Give the minutes for one pallet."
                for name in blank
            ]
        )
    if not (cargo.is_given or any(instance["trucks"]["extra_time"])):
        raise InputError(
            f"{instance.source}: the table 'cargo' is missing. Add it with the columns from, to, "
            "pallets. For appointments, give each truck its minutes as extra_time."
        )
    return instance.settings | dict.fromkeys(blank, 0)


def _trucks(table: Table, arrivals: list[float], calendar: Calendar) -> list[Truck]:
    def times(column: str, after: list[float]) -> list[float | None]:
        return times_near(table, column, calendar, list(map(stay_from, after)))

    dues = times("due", arrivals)
    starts = times("start", arrivals)
    ends = times("end", [start or arrival for start, arrival in zip(starts, arrivals, strict=True)])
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
            row["after"],
        )
        for row, arrival, due, start, end in zip(table, arrivals, dues, starts, ends, strict=True)
    ]


def _refuse_circles(table: Table, day: Day) -> None:
    try:
        _ = day.precedence
    except graphlib.CycleError as error:
        circle = [day.trucks[number] for number in error.args[1][1:]]
        names = [truck.name for truck in circle]
        row = table["truck"].index(next(truck.name for truck in circle if truck.after in names))
        who = f"{listed(names)} would wait for each other" if names[1:] else "it is its own truck"
        raise InputError(f"{table.places.at(row, 'after')}: {who}. Clear or change it.") from None


def _check_forklifts(instance: Instance) -> None:
    fleet = instance.settings["forklifts"]
    most = instance.settings["max_forklifts"]
    if fleet and most and most > fleet:
        raise InputError(
            f"{instance.source}, settings: max_forklifts ({most}) is above forklifts ({fleet}), "
            "which is how many there are. Lower the one or raise the other."
        )


def _cargo(instance: Instance, trucks: list[Truck]) -> list[Cargo]:
    table = instance["cargo"]
    names = [truck.name for truck in trucks]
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
