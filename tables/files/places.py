"""Where each value of a table stood in its file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from .sheet import Form

Spots = int | Sequence[int]
"""One for a whole column, or one for each row."""


@dataclass(frozen=True)
class Places:
    """Turns a row and a column of a table into the line or the cell of its file."""

    sheet: str
    form: Form = "records"
    rows: Sequence[int] = ()
    cells: Mapping[str, tuple[Spots, Spots]] = field(default_factory=dict)
    """By column, its row numbers and column indices, which both vary in a grid."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """By column, the user's own heading, where a mapping gives one."""

    def row(self, row: int) -> str:
        return f"{'line' if self.form == 'text' else 'row'} {self.rows[row]}"

    def at(self, row: int, column: str = "") -> str:
        if column not in self.cells:
            return f"{self.sheet}, {self.row(row)}" + f", column {column}" * bool(column)
        number, index = (s if isinstance(s, int) else s[row] for s in self.cells[column])
        heading = self.headings.get(column, column)
        label = column if heading == column else f"{heading!r} ({column})"
        return f"{self.cell(number, index)}, column {label}"

    def cell(self, number: int, index: int) -> str:
        if self.form == "workbook":
            return f"{self.sheet}, cell {letters(index)}{number}"
        return f"{self.sheet}, {'line' if self.form == 'text' else 'row'} {number}"

    def only(self, rows: Sequence[int]) -> "Places":
        def kept(spots: Spots) -> Spots:
            return spots if isinstance(spots, int) else [spots[row] for row in rows]

        cells = {name: (kept(down), kept(across)) for name, (down, across) in self.cells.items()}
        return replace(self, rows=[self.rows[row] for row in rows], cells=cells)


@dataclass(frozen=True)
class JoinedPlaces(Places):
    """The places of a table whose rows come from several sheets, or several times from one."""

    origins: Sequence[tuple[Places, int]] = ()
    """For each row, the places of its own part and its row there."""

    @classmethod
    def of(cls, parts: Sequence[Places]) -> "JoinedPlaces":
        origins = [(part, row) for part in parts for row in range(len(part.rows))]
        numbers = [number for part in parts for number in part.rows]
        return cls(parts[0].sheet, parts[0].form, numbers, origins=origins)

    def row(self, row: int) -> str:
        part, own = self.origins[row]
        return part.row(own) + f" of {part.sheet}" * (part.sheet != self.sheet)

    def at(self, row: int, column: str = "") -> str:
        part, own = self.origins[row]
        return part.at(own, column)

    def only(self, rows: Sequence[int]) -> "Places":
        numbers = [self.rows[row] for row in rows]
        return replace(self, rows=numbers, origins=[self.origins[row] for row in rows])


def letters(index: int) -> str:
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
