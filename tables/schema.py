"""What a problem asks of its tables, and the checked tables that it gets."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from .errors import ALIKE, SCREENFUL, InputError, at_once, unknown
from .files.places import Places
from .values import cells
from .values.spelling import matching


@dataclass(frozen=True)
class Column:
    """A column of a table, or a setting.

    Attributes:
        name: Its heading.
        parse: Turns a cell into its value, or raises ValueError: `number`, `amount`, `whole`, a
            `one_of` or a function. By default the cell is a name.
        optional: Whether the column may be missing, or its cells blank.
        default: The value of a blank cell.
        note: What to fill in, as a workbook shows it.
        among: The columns of other tables that list the names in this one.
        measure: "minutes", which other units are converted to, or a word that columns of one unit
            share.
        total: How to add it up over rows with one key. If no column has this, such rows are a
            fault.
        may_be_removed: Whether a row is passed over if it names something that is no longer listed.
        lenient: Whether the column is passed over, with a warning, if none of its filled cells is
            of its kind. This is for a column that a release ignored, as a stored file may mean
            something else by its heading. If any cell is of its kind, all must be readable.
    """

    name: str
    parse: Callable[[Any], Any] = cells.name
    optional: bool = False
    default: Any = None
    _: KW_ONLY
    note: str = ""
    among: tuple[str, ...] = ()
    measure: str = ""
    total: Callable[[list[Any]], Any] | None = None
    may_be_removed: bool = False
    lenient: bool = False


@dataclass(frozen=True)
class Schema:
    """One table of an instance or of a plan.

    Attributes:
        name: The name of its sheet, its CSV file or its JSON key.
        columns: Its columns.
        key: The columns whose values no two rows may share.
        optional: Whether the table may be missing.
        repeats_must_agree: Whether summed rows must agree in their other columns. If not, the first
            row counts.
        matrix_of: The kinds of name along both sides of a matrix that has none, in order. By
            default, those that the key columns are `among`.
    """

    name: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    optional: bool = False
    repeats_must_agree: bool = False
    matrix_of: tuple[str, ...] = ()

    @property
    def required(self) -> list[str]:
        """The names of the columns that are not optional."""
        return [column.name for column in self.columns if not column.optional]

    @property
    def lenient(self) -> bool:
        """Whether a sheet of this name that has other columns is passed over, with a warning.

        A sheet that has its columns is the table of a rule, and every row of it must be readable.
        """
        return all(column.lenient for column in self.columns)

    @property
    def values(self) -> list[Column]:
        """The required columns beside the key."""
        return [c for c in self.columns if not c.optional and c.name not in self.key]


@dataclass(frozen=True)
class Table:
    """Checked columns that remember where each row came from. Iterating gives the rows."""

    places: Places
    columns: dict[str, list[Any]]
    extras: dict[str, Sequence[Any]] = field(default_factory=dict, compare=False)
    """The user's other columns, as they were written. Only terms that name them read them."""
    lines: "Table | None" = field(default=None, compare=False)
    """If rows that share a key were summed: the rows as they were written."""
    is_given: bool = field(default=True, compare=False)
    """False for an optional table that the instance lacks, as against one that has no rows."""

    @property
    def place(self) -> str:
        return self.places.sheet

    def __len__(self) -> int:
        return len(self.places.rows)

    def __getitem__(self, column: str) -> list[Any]:
        return self.columns[column]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for values in zip(*self.columns.values(), strict=True):
            yield dict(zip(self.columns, values, strict=True))

    def only(self, rows: Sequence[int]) -> "Table":
        columns = {name: [values[row] for row in rows] for name, values in self.columns.items()}
        extras = {name: [given[row] for row in rows] for name, given in self.extras.items()}
        return Table(self.places.only(rows), columns, {**extras})

    def carried(self) -> list[dict[str, Any]]:
        """The `extras` of each row, as text or numbers, to be copied to a plan's sheets."""
        extras = {name: list(map(cells.as_written, given)) for name, given in self.extras.items()}
        extras = {name: values for name, values in extras.items() if set(values) != {None}}
        return [{name: values[row] for name, values in extras.items()} for row in range(len(self))]

    def own_columns(self) -> dict[str, list[Any]]:
        """Return the filled `extras` to be stored, under headings that cannot pass for ours."""
        columns = {}
        for heading, given in self.extras.items():
            values = [cell if _is_a_number(cell) else cells.as_written(cell) for cell in given]
            is_ours = any(matching(name, [heading]) for name in self.columns)
            if any(value is not None for value in values):
                columns[f"your {heading}" if is_ours else heading] = values
        return columns

    def refuse(self, faults: Iterable[tuple[int, str]], column: str = "") -> None:
        """Raise one error for these rows and messages, if there are any."""
        first = itertools.islice(faults, SCREENFUL + 1)
        if messages := [f"{self.places.at(row, column)}: {message}" for row, message in first]:
            raise at_once(messages)

    def require_rows(self) -> None:
        if not len(self):
            raise InputError(f"{self.place}: there are no rows. Add some.")

    def positions(self, column: str, names: Sequence[str], what: str) -> list[int]:
        """Where each name in the column stands in `names`."""
        position = {name: index for index, name in enumerate(names)}
        if strange := set(self[column]) - position.keys():
            rows = ((row, name) for row, name in enumerate(self[column]) if name in strange)
            self.refuse(((row, unknown(what, name, names, ALIKE)) for row, name in rows), column)
        return list(map(position.__getitem__, self[column]))


def _is_a_number(cell: Any) -> bool:
    return type(cell) is int or (type(cell) is float and math.isfinite(cell))
