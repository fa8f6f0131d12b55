"""The one error that bad input raises, and the wording that all its messages share."""

import bisect
import difflib
import importlib
import threading
import warnings
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

SCREENFUL = 20
ALIKE = 0.6
"""The likeness at which a cell may be a misspelling. A hint at anything less would mislead."""


class InputError(ValueError):
    """Bad input or usage. The message says where it is and what to do.

    Attributes:
        result: If a search had begun, its result so far.
    """

    result: Any = None


class InputWarning(UserWarning):
    """Input that was read but may not mean what its author intended."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


# Python has one set of warning filters for all threads.
_RECORDING = threading.RLock()


@contextmanager
def recorded_warnings(withdrawn: Container[str] = ()) -> Iterator[list[str]]:
    """Yield a list that gets the block's input warnings when it ends. They are still given.

    Those that are in `withdrawn` by then are dropped.
    """
    messages: list[str] = []
    caught: list[warnings.WarningMessage] = []
    try:
        with _RECORDING, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            yield messages
    finally:
        for one in {(one.category, str(one.message)): one for one in caught}.values():
            if str(one.message) in withdrawn:
                continue
            if issubclass(one.category, InputWarning):
                messages.append(str(one.message))
            warnings.warn_explicit(one.message, one.category, one.filename, one.lineno)


def at_once(faults: list[str], unlisted: int = 0) -> InputError:
    """One error with a line for each fault, up to a screenful."""
    # A column that feeds several tables has its faults in each.
    faults = list(dict.fromkeys(faults))
    more = ["There are more faults. Mend these first."] * bool(faults[SCREENFUL:] or unlisted)
    return InputError("\n".join(faults[:SCREENFUL] + more))


def nearest(name: str, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    spellings = {candidate.casefold(): candidate for candidate in known}
    # difflib is slow, so among very many names only those that sort nearby are tried.
    ordered = sorted(spellings)
    first = max(bisect.bisect(ordered, name.casefold()) - 250, 0)
    matches = difflib.get_close_matches(
        name.casefold()[:200], ordered[first : first + 500], 1, cutoff
    )
    return spellings[matches[0]] if matches else None


def unknown(what: str, name: object, known: Iterable[str], cutoff: float = 0.0) -> str:
    """Say that `name` is no known `what`, and name the nearest, if its likeness is `cutoff`."""
    known = list(known)
    if not known:
        return f"unknown {what} {name!r}. There is no {what} to choose here, so leave it out."
    choices = f" Choose from: {', '.join(known)}." if 1 < len(known) <= 16 else ""
    if (similar := nearest(str(name), known, cutoff)) is None:
        return f"unknown {what} {name!r}.{choices or f' Give one such as {known[0]!r}.'}"
    return f"unknown {what} {name!r}. The nearest is {similar!r}.{choices}"


def figure(value: float) -> str:
    """A number as a person writes it: no trailing zeros and no binary noise."""
    return f"{value:.12g}" if abs(value) < 1e12 else f"{value:.0f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def extra(module: str, name: str) -> Any:
    """Import a library that comes with an extra."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(f"this needs {module}. Run: pip install 'crossdock[{name}]'") from None


def listed(names: Iterable[object], most: int = 8, last: str = "and") -> str:
    """Such as "A, B and C". A long list is cut short, and says by how many."""
    words = list(map(str, names))
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
