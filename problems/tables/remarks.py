"""What reading has to tell its user: all the faults at once, and what was assumed or ignored."""

import warnings
from collections.abc import Iterable

from ..errors import InputWarning, at_once, listed, nearest
from .spelling import canonical, split_unit


class Remarks:
    def __init__(self) -> None:
        self.faults: list[str] = []
        self.unlisted = 0
        """Faults that are like those listed."""
        self.notes: list[str] = []
        self.ignored: list[str] = []

    def ignore(self, place: str, what: str, extra: Iterable[str], absent: Iterable[str]) -> None:
        """Ignoring `capacty` in silence would drop a constraint."""
        absent, plain = list(absent), []
        for heading in extra:
            if meant := _meant(canonical(split_unit(heading)[0].strip(".:*")), absent):
                self.notes.append(
                    f"{place}: the {what} {heading!r} is ignored. Rename it if it means {meant!r}."
                )
            else:
                plain.append(repr(heading))
        if plain:
            self.ignored.append(
                f"{place}: ignored the {what}{'s' * bool(plain[1:])} {listed(plain, 30)}."
            )

    def deliver(self, with_ignored: bool = True) -> None:
        for note in self.notes + self.ignored * with_ignored:
            warnings.warn(note, InputWarning, stacklevel=3)
        if self.faults:
            raise at_once(self.faults, self.unlisted)


def rename_or_add(wanted: str, present: Iterable[str]) -> str:
    similar = nearest(wanted, present, cutoff=0.7)
    return f"Rename {similar!r}, or add it" if similar else "Add it"


def _meant(key: str, names: list[str]) -> str | None:
    """Such as `capacity` for `capacty`, `max_capacity` or `cap`."""
    longer = (name for name in names if name in (key if name[3:] else key.split("_")))
    shorter = (name for name in names if key[2:] and name.startswith(key))
    return nearest(key, names, cutoff=0.7) or next(longer, None) or next(shorter, None)
