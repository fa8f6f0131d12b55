"""What a cell may hold. Each function returns its value, or raises ValueError with the fix."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from ..errors import unknown

LARGEST = 1e15
"""Whole numbers are exact up to about here, and no cost made of them nears the infeasible mark."""


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def name(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < math.inf:
        # A spreadsheet hands over the door 12 as 12.0.
        return str(int(cell) if cell == int(cell) else cell)
    raise ValueError(f"{cell!r} is not a name. Give it as text.")


def number(cell: Any) -> float:
    try:
        if isinstance(cell, bool) or (isinstance(cell, str) and "_" in cell):
            raise ValueError
        value = float(cell)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{cell!r} is not a number. Write it like 1250 or 12.5.") from None
    if abs(value) <= LARGEST:
        return int(value) if value.is_integer() else value
    if math.isfinite(value):
        raise ValueError(f"{cell} is beyond the limit of {LARGEST:g}. Use a larger unit.")
    raise ValueError(f"{cell!r} is not a finite number. Give a real amount.")


def amount(cell: Any) -> float:
    value = number(cell)
    if value < 0:
        raise ValueError(f"{value} is negative. Give a number that is 0 or more.")
    return value


def positive(cell: Any) -> float:
    value = number(cell)
    if value <= 0:
        raise ValueError(f"{value} is not above 0. Give a number that is.")
    return value


def whole(cell: Any) -> int:
    value = amount(cell)
    if not isinstance(value, int):
        raise ValueError(f"{cell} is not a whole number. Round it.")
    return value


def counting(cell: Any) -> int:
    """A whole number from 1 up."""
    return whole(positive(cell))


def one_of(what: str, names: Iterable[str]) -> Callable[[Any], str]:
    """One of `names`. Letter case counts only where it tells two of them apart."""
    known = dict.fromkeys(names)
    folded: dict[str, list[str]] = {}
    for spelling in known:
        folded.setdefault(spelling.casefold(), []).append(spelling)

    def parse(cell: Any) -> str:
        text = name(cell)
        matches = [text] if text in known else folded.get(text.casefold(), [])
        if len(matches) != 1:
            raise ValueError(unknown(what, text, known))
        return matches[0]

    return parse
