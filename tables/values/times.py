"""Points in time: minutes, clock times and date-times, all counted from the first midnight."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from .cells import amount

Moment = float | str
DAY = 24 * 60
MINUTE = dt.timedelta(minutes=1)

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: *\(?\+(\d{1,3})\)?)?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_DAY_ZERO = {1900: dt.datetime(1899, 12, 31), 1904: dt.datetime(1904, 1, 1)}
"""Of Excel's two date systems, by the year in which each begins."""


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
            return _clock_minutes(self) / DAY
        return (dt.datetime.fromisoformat(self) - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1)

    @property
    def in_whole_minutes(self) -> str:
        """Cut off, as a clock and a spreadsheet show it."""
        if not self.has_date:
            return _clock_text(_clock_minutes(self) // 1)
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
        return _clock_text(cell / MINUTE)
    text = cell.isoformat() if isinstance(cell, dt.date | dt.time) else str(cell).strip()
    if _CLOCK.fullmatch(text):
        return _clock_text(_clock_minutes(text))
    if not (_DATE.match(text) or ":" in text):
        return amount(cell)
    try:
        when = dt.datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(
            f"{text!r} is not a time. Write it like 510 (minutes), 08:30 or 2031-03-01 08:30."
        ) from None
    if when.tzinfo:
        raise ValueError(f"{text!r} has a time zone. Give the dock's local time without one.")
    return _date_text(when)


def clock_time(given: Moment) -> str:
    if not is_time_of_day(given):
        raise ValueError(f"{given} is not a time of day. Write it like 18:00.")
    return str(given)


def is_clock(given: Moment | None) -> bool:
    return isinstance(given, str) and not _DATE.match(given)


def is_time_of_day(given: Moment | None) -> bool:
    """A clock time that does not say which day it is on."""
    return is_clock(given) and _clock_minutes(str(given)) < DAY


@dataclass(frozen=True)
class Calendar:
    """Turns moments into minutes, and minutes back into the form that the input had."""

    has_clocks: bool = False
    first_day: dt.datetime | None = None
    shift_start: float = 0.0
    """A clock time before this belongs to the second day."""

    @classmethod
    def of(cls, moments: Iterable[Moment], shift_start: str | None) -> "Calendar":
        texts = [given for given in moments if isinstance(given, str)]
        dates = [dt.datetime.fromisoformat(text[:10]) for text in texts if not is_clock(text)]
        return cls(bool(texts), min(dates, default=None), _clock_minutes(shift_start or "0:00"))

    def minutes(self, given: Moment) -> float:
        if not isinstance(given, str):
            return given
        if is_clock(given):
            minutes = _clock_minutes(given)
            return minutes + DAY * (minutes < self.shift_start)
        if self.first_day is None:
            raise ValueError(f"{given} has a date, but the instance has none. Give a clock time.")
        return (dt.datetime.fromisoformat(given) - self.first_day) / MINUTE

    def shown(self, minutes: float) -> Moment:
        if self.first_day and abs(minutes) < 10**6 * DAY:
            return _date_text(self.first_day + dt.timedelta(milliseconds=round(minutes * 60_000)))
        return _clock_text(minutes) if self.has_clocks and minutes >= 0 else minutes

    def as_data(self) -> dict[str, Any]:
        """For a page's charts."""
        first_day = self.first_day and self.first_day.date().isoformat()
        return {"hasClocks": self.has_clocks, "firstDay": first_day}

    def for_people(self, minutes: float) -> Moment:
        """`shown`, marked as a time."""
        shown = self.shown(minutes)
        return TimeText(shown) if isinstance(shown, str) else shown


def night_shift(moments: Iterable[Moment]) -> str | None:
    """Where a shift seems to start, if clock times keep within half a day only across midnight."""
    times = sorted(_clock_minutes(str(given)) for given in moments if is_clock(given))
    for early, late in zip(times, times[1:] if times and times[-1] < DAY else (), strict=False):
        if late - early > DAY / 2:
            return _clock_text((early + late) // 120 * 60)
    return None


def _clock_minutes(text: str) -> float:
    match = _CLOCK.fullmatch(text)
    assert match is not None
    hours, minutes, seconds, days = match.groups("0")
    whole = int(days) * DAY + int(hours) * 60 + int(minutes)
    return whole + float(seconds) / 60 if float(seconds) else whole


def _clock_text(minutes: float) -> str:
    days, rest = divmod(round(minutes * 60_000), DAY * 60_000)
    return _date_text(dt.datetime.min + dt.timedelta(milliseconds=rest))[11:] + f"+{days}" * (
        days > 0
    )


def _date_text(when: dt.datetime) -> str:
    text = when.isoformat(" ", "milliseconds").rstrip("0").removesuffix(".")
    return text if when.second or when.microsecond else text[:16]
