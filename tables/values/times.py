"""A time in one cell: minutes, a clock time, a date-time or a duration."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .cells import amount, quoted

Moment = float | str
DAY = 24 * 60
MINUTE = dt.timedelta(minutes=1)

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: *\(?\+(0|[1-9]\d{0,2})\)?)?")
"""The days after the plus have no leading zero, as 08:00+01 is a time with a zone."""
_DAYS_AND_CLOCK = re.compile(r"(\d{1,3}) days?,? (\d\d?:\d\d:[\d.]+)")
"""As Python and pandas write a timedelta."""
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_LETTER = re.compile(r"[^\W\deE]")
"""Any but the e of a number such as 1e3."""
_DAY_ZERO = {1900: dt.datetime(1899, 12, 31), 1904: dt.datetime(1904, 1, 1)}
"""The day 0 of each of Excel's two date systems, by the year in which it begins."""
UNDATED = dt.datetime(1900, 1, 1)
"""The day on which Python and pandas put a clock time that they have parsed."""


class TimeText(str):
    """A clock time or a date-time in a table for people. It is exact, and outputs may round it."""

    __slots__ = ()

    @property
    def has_date(self) -> bool:
        return not is_clock(self)

    @property
    def days(self) -> float:
        """As a spreadsheet holds it: from its own first day, or with no date from midnight."""
        if not self.has_date:
            return clock_minutes(self) / DAY
        on_the_wall = dt.datetime.fromisoformat(self).replace(tzinfo=None)
        return (on_the_wall - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1)

    @property
    def in_whole_minutes(self) -> str:
        """Cut off, as a clock and a spreadsheet show it."""
        if not self.has_date:
            return clock_text(clock_minutes(self) // 1)
        when = dt.datetime.fromisoformat(self)
        return f"{when.day} {when:%b %H:%M}"


@dataclass(frozen=True)
class Time:
    """The kind of a column of moments."""

    then: Callable[[Moment], Any] = lambda given: given

    def __call__(self, cell: Any) -> Any:
        return self.then(moment(cell))


def moment(cell: Any) -> Moment:
    """Minutes as a number, or else text: 08:30, 01:10+1 for the next day, or 2031-03-01 08:30."""
    if isinstance(cell, dt.date) and cell.year in _DAY_ZERO:
        # Excel holds 25:10 as 01:10 on the first day of its calendar.
        cell = dt.datetime.fromisoformat(cell.isoformat()) - _DAY_ZERO[cell.year]
    if isinstance(cell, dt.timedelta) and cell >= dt.timedelta(0):
        return clock_text(cell / MINUTE)
    text = cell.isoformat() if isinstance(cell, dt.date | dt.time) else str(cell).strip()
    if match := _DAYS_AND_CLOCK.fullmatch(text):
        text = f"{match[2]}+{int(match[1])}"
    if _CLOCK.fullmatch(text):
        return clock_text(clock_minutes(text))
    if not (_DATE.match(text) or ":" in text):
        if _LETTER.search(text):
            raise _no_time(text)
        return amount(cell)
    try:
        when = dt.datetime.fromisoformat(text)
    except ValueError:
        raise _no_time(text) from None
    if (when.year, when.month) == (UNDATED.year, UNDATED.month):
        return clock_text((when.replace(tzinfo=None) - UNDATED) / MINUTE)
    return date_text(when)


def _no_time(text: str) -> ValueError:
    return ValueError(
        f"{quoted(text)} is not a time. Write it like 510 (minutes), 08:30 or 2031-03-01 08:30."
    )


def duration(cell: Any) -> float | None:
    """Return the minutes of a timedelta or of a clock time such as 00:15, or else None."""
    is_time = isinstance(cell, dt.time | dt.date | dt.timedelta)
    if not (is_time or (isinstance(cell, str) and ":" in cell)):
        return None
    try:
        given = moment(cell)
    except ValueError:
        return None
    return clock_minutes(str(given)) if is_clock(given) else None


def clock_time(given: Moment) -> str:
    if not is_time_of_day(given):
        raise ValueError(f"{given} is not a time of day. Write it like 18:00.")
    return str(given)


def is_clock(given: Moment | None) -> bool:
    return isinstance(given, str) and not _DATE.match(given)


def is_time_of_day(given: Moment | None) -> bool:
    """A clock time that does not say which day it is on."""
    return is_clock(given) and clock_minutes(str(given)) < DAY


def clock_minutes(text: str) -> float:
    match = _CLOCK.fullmatch(text)
    assert match is not None
    hours, minutes, seconds, days = match.groups("0")
    whole = int(days) * DAY + int(hours) * 60 + int(minutes)
    return whole + float(seconds) / 60 if float(seconds) else whole


def clock_text(minutes: float) -> str:
    days, rest = divmod(round(minutes * 60_000), DAY * 60_000)
    return date_text(dt.datetime.min + dt.timedelta(milliseconds=rest))[11:] + f"+{days}" * (
        days > 0
    )


def date_text(when: dt.datetime) -> str:
    """Return the ISO form, with seconds only if it has any, and with its offset if it has one."""
    whole = when.isoformat(" ", "milliseconds")
    on_the_wall = whole[:23]
    offset = whole[23:]
    if when.second or when.microsecond:
        return on_the_wall.rstrip("0").removesuffix(".") + offset
    return on_the_wall[:16] + offset
