"""The tables of one day at the dock, and the names and arrays that they become."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...tables import Column, Instance, Schema, amount
from ...tables.errors import InputError
from ...tables.values.cells import yes_or_no
from ...tables.values.times import Calendar, Time, clock_time, night_shift
from ...tables.values.units import MINUTES
from ..doors import DOOR, DOOR_PAIR, SIDE, SIDES, door_matrix
from ..genome import Ints
from .data import SchedulingData

TOLERANCE = 1e-4
"""Minutes by which a start may be early. A clock time holds no more than milliseconds."""
DECIMALS = 6
"""Of the objectives, so that binary noise cannot make one schedule seem to beat its equal."""
TICKS = (1, 0.5, 0.1, 0.05, 1 / 60, 0.01, 0.001)


SETTINGS = (
    Column("unload_time", amount, measure=MINUTES, note="Minutes to unload a pallet."),
    Column("load_time", amount, measure=MINUTES, note="Minutes to load a pallet."),
    Column("holding", yes_or_no, True, "yes", note="Whether a truck may be kept waiting."),
    Column("shift_start", Time(clock_time), True, note="Earlier clock times are the next day's."),
)
_WHEN = "in minutes, as 08:30, or as 2031-03-01 08:30."
TABLES = (
    Schema(
        "doors",
        (
            *DOOR,
            Column("available_from", Time(), True, measure=MINUTES, note=f"When it opens, {_WHEN}"),
        ),
        key=("door",),
    ),
    Schema(
        "trucks",
        (
            Column("truck", note="The truck's name."),
            SIDE,
            Column("arrival", Time(), measure=MINUTES, note=f"When it comes, {_WHEN}"),
        ),
        key=("truck",),
    ),
    Schema(
        "cargo",
        (
            Column("from", among=("truck",), note="An inbound truck."),
            Column("to", among=("truck",), note="An outbound truck."),
            Column("pallets", amount, total=sum, note="How many go from one to the other."),
        ),
        key=("from", "to"),
    ),
    Schema(
        "travel",
        (*DOOR_PAIR, Column("minutes", amount, measure=MINUTES, note="To move one pallet.")),
        key=("from", "to"),
    ),
)


@dataclass(frozen=True)
class Day:
    """An instance with its names and its calendar."""

    trucks: list[str]
    doors: list[str]
    data: SchedulingData
    holding: bool
    calendar: Calendar
    instance: Instance
    """The tables, from which the checker works out handling times by itself."""

    @cached_property
    def minutes_between(self) -> dict[tuple[str, str], float]:
        """To move one pallet between two doors, by their names and either way round."""
        rows = self.instance["travel"]
        there = {(row["from"], row["to"]): row["minutes"] for row in rows}
        return there | {(end, start): minutes for (start, end), minutes in there.items()}

    @cached_property
    def tick(self) -> float:
        """The step in which trucks are held: the longest that every time is a multiple of."""
        return next(filter(self.keeps_to, TICKS), 0.01)

    def keeps_to(self, tick: float) -> bool:
        data = self.data
        trips = np.outer(np.unique(data.pallets)[:1000], np.unique(data.travel)[:1000])
        times = np.concatenate([data.arrival, data.available, data.at_the_door, trips.ravel()])
        return max(trips.shape) < 1000 and np.allclose(times / tick, np.rint(times / tick), 0, 1e-7)

    @classmethod
    def from_tables(cls, instance: Instance) -> "Day":
        instance["trucks"].require_rows()
        trucks, doors = (
            sorted(instance[table], key=lambda row: row["side"]) for table in ("trucks", "doors")
        )
        names = [[row["door"] for row in doors if row["side"] == side] for side in SIDES]
        for side, of_side in zip(SIDES, names, strict=True):
            if not of_side and any(row["side"] == side for row in trucks):
                place = instance["doors"].place
                raise InputError(f"{place}: there are {side} trucks but no {side} door. Add one.")
        across = door_matrix(instance["travel"], "minutes", *names)
        travel = np.zeros((len(doors), len(doors)))
        travel[: len(names[0]), len(names[0]) :] = across
        calendar = _calendar(instance)
        sender, receiver = _cargo(instance, trucks)
        pallets = np.array(instance["cargo"]["pallets"], dtype=float)
        unloading, loading = (
            np.bincount(end, pallets, len(trucks)) * float(instance.settings[setting])
            for end, setting in ((sender, "unload_time"), (receiver, "load_time"))
        )
        data = SchedulingData(
            sum(row["side"] == "inbound" for row in trucks),
            len(names[0]),
            np.array([calendar.minutes(row["arrival"]) for row in trucks], dtype=float),
            np.array([calendar.minutes(row["available_from"] or 0) for row in doors], dtype=float),
            unloading + loading,
            sender,
            receiver,
            pallets,
            travel + travel.T,
        )
        holding = instance.settings["holding"] == "yes"
        return cls(
            [row["truck"] for row in trucks], names[0] + names[1], data, holding, calendar, instance
        )


def _cargo(instance: Instance, trucks: list[dict[str, Any]]) -> tuple[Ints, Ints]:
    cargo, names = instance["cargo"], [row["truck"] for row in trucks]
    senders, receivers = (
        np.array(cargo.positions(column, names, "truck"), np.int64) for column in ("from", "to")
    )
    inbound = sum(row["side"] == "inbound" for row in trucks)
    cargo.refuse(
        (
            row,
            "cargo goes from {truck!r} ({side})".format(**trucks[senders[row]])
            + " to {truck!r} ({side}). ".format(**trucks[receivers[row]])
            + "It must go from an inbound truck to an outbound one.",
        )
        for row in np.flatnonzero((senders >= inbound) | (receivers < inbound)).tolist()
    )
    return senders, receivers


def _calendar(instance: Instance) -> Calendar:
    arrivals = instance["trucks"]["arrival"]
    start = instance.settings["shift_start"] or night_shift(arrivals)
    return Calendar.of(arrivals + instance["doors"]["available_from"], start)
