"""When each place opens and closes, in minutes. This is where a clock time is put on a day."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...tables import Instance
from ...tables.errors import figure, listed, warn
from ...tables.values.times import DAY, Calendar, is_time_of_day
from ..genome import Floats
from ..solution import Rows
from .tables import PLACE_KINDS


@dataclass(frozen=True)
class Windows:
    """By place. A blank opens at 0, and never closes."""

    opens: Floats
    closes: Floats
    day_begins: float
    """When the first dock opens."""
    calendar: Calendar

    @property
    def are_given(self) -> bool:
        return bool(self.opens.any() or np.isfinite(self.closes).any())

    @classmethod
    def from_tables(cls, instance: Instance) -> "Windows":
        rows = [(kind, row) for kind in PLACE_KINDS for row in instance[f"{kind}s"]]
        calendar = Calendar.of((row[end] for _, row in rows for end in ("opens", "closes")), None)
        begins = min(calendar.minutes(given or 0) for given in instance["docks"]["opens"])
        spans, moved = [], []
        for kind, row in rows:
            plain = [calendar.minutes(row[end] or 0) for end in ("opens", "closes")]
            spans.append(_on_their_day(row, plain[0], plain[1], begins))
            if row["closes"] is not None and list(spans[-1]) != plain:
                moved.append(f"{row[kind]} at {row['closes']}")
        if moved:
            warn(
                f"{instance.source}: the closing of {listed(moved)} counts as the next day. "
                "To be sure, write the next day's times like 01:10+1, or give dates."
            )
        opens, closes = np.array(spans, dtype=float).T.copy()
        return cls(opens, closes, float(begins), calendar)

    def shown(self, minutes: float) -> Any:
        """In the form that the input had. A clock time is rounded to the second."""
        has_clocks = self.calendar.has_clocks
        return self.calendar.for_people(
            round(60 * minutes) / 60 if has_clocks else round(minutes, 4)
        )

    def present(self, tables: dict[str, Rows], times: Collection[str]) -> dict[str, Rows]:
        """The tables with these columns as clock times, if the input had such."""
        if not self.calendar.has_clocks:
            return tables
        return {
            name: [
                row | {key: self.shown(row[key]) for key in times if row.get(key) is not None}
                for row in rows
            ]
            for name, rows in tables.items()
        }

    def at(self, minutes: float) -> str:
        """A time for a message."""
        shown = self.shown(float(minutes))
        return shown if isinstance(shown, str) else figure(shown)


def _on_their_day(
    row: dict[str, Any], opens: float, closes: float, day_begins: float
) -> tuple[float, float]:
    """A time of day that would lie over half a day before what it follows is the next day's."""
    if is_time_of_day(row["opens"]) and max(opens, closes) < day_begins - DAY / 2:
        opens += DAY * (row["closes"] is not None)
    if is_time_of_day(row["closes"]) and closes < max(opens, day_begins) - DAY / 2:
        closes += DAY
    return opens, math.inf if row["closes"] is None else closes
