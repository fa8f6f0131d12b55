"""The setting `objectives`, with which a user chooses what a problem minimises."""

from dataclasses import dataclass
from typing import Any

from ..tables.errors import unknown
from ..tables.values.spelling import canonical


@dataclass(frozen=True)
class ObjectiveList:
    """The parser of names that are joined by +. It keeps their order.

    Attributes:
        names: Those to choose from.
        alone: If given, the one name that may stand alone, and that joins no other.
    """

    names: tuple[str, ...]
    alone: str = ""

    def __call__(self, cell: Any) -> str:
        parts = cell if isinstance(cell, list | tuple) else str(cell).replace(",", "+").split("+")
        chosen = [canonical(str(part).strip()) for part in parts]
        if chosen == [self.alone] and self.alone:
            return self.alone
        if self.alone and (self.alone in chosen or (len(chosen) == 1 and chosen[0] in self.names)):
            raise ValueError(
                f"give {self.alone}, or join two or more of {', '.join(self.names)} by +."
            )
        for name in chosen or [""]:
            if name not in self.names:
                raise ValueError(
                    unknown("objective", name, filter(None, (self.alone, *self.names)))
                )
            if chosen.count(name) > 1:
                raise ValueError(f"{name} is given twice. Keep one.")
        return "+".join(chosen)
