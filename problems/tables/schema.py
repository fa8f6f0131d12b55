"""What a problem asks of its tables, and the checked tables that it gets."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, InputWarning, nearest, unknown
from . import cells
from .sheet import Book, Sheet, canonical


@dataclass(frozen=True)
class Column:
    """A column of a table, or a setting."""

    name: str
    parse: Callable[[Any], Any] = cells.name
    optional: bool = False
    default: Any = None

    def read(self, cell: Any) -> Any:
        if not cells.is_blank(cell):
            return self.parse(cell)
        if not self.optional:
            raise ValueError("the value is missing. Fill it in.")
        return self.default


@dataclass(frozen=True)
class Table:
    """Checked columns that remember where each row came from. Iterating gives the rows."""

    place: str
    columns: dict[str, list[Any]]
    row_numbers: Sequence[int] = ()

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __getitem__(self, column: str) -> list[Any]:
        return self.columns[column]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for values in zip(*self.columns.values(), strict=True):
            yield dict(zip(self.columns, values, strict=True))

    def error(self, row: int, message: str, column: str = "") -> InputError:
        where = f", column {column}" if column else ""
        return InputError(f"{self.place}, row {self.row_numbers[row]}{where}: {message}")

    def positions(self, column: str, names: Sequence[str], what: str) -> list[int]:
        """Where each name in the column stands in `names`."""
        position = {name: index for index, name in enumerate(names)}
        try:
            return [position[name] for name in self[column]]
        except KeyError as error:
            row = self[column].index(error.args[0])
            raise self.error(row, unknown(what, error.args[0], names), column) from None


@dataclass(frozen=True)
class Schema:
    name: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """Columns whose values no two rows may share."""
    optional: bool = False

    def read(self, book: Book) -> Table:
        sheet = book.sheets.get(self.name)
        if sheet is None and not self.optional:
            needed = ", ".join(column.name for column in self.columns if not column.optional)
            raise InputError(
                f"{book.source}: the table {self.name!r} is missing. "
                f"{_rename_or_add(self.name, book.sheets)} with the columns {needed}."
            )
        sheet = sheet or Sheet(f"{book.source}, table {self.name}", [], ())
        table = Table(sheet.place, {}, sheet.row_numbers)
        given = self._given_columns(sheet)
        for column in self.columns:
            values = table.columns[column.name] = []
            try:
                for cell in given.get(column.name, [None] * len(table)):
                    values.append(column.read(cell))
            except ValueError as error:
                raise table.error(len(values), str(error), column.name) from None
        self._refuse_repeats(table)
        return table

    def _given_columns(self, sheet: Sheet) -> dict[str, Sequence[Any]]:
        wanted = [column.name for column in self.columns]
        given: dict[str, Sequence[Any]] = {}
        for heading, column_cells in sheet.columns:
            if canonical(heading) in given and canonical(heading) in wanted:
                raise InputError(f"{sheet.place}: two columns are called {heading!r}. Keep one.")
            given[canonical(heading)] = column_cells
        extra = [heading for heading in given if heading not in wanted]
        for column in self.columns:
            if column.name not in given and not column.optional and sheet.row_numbers:
                raise InputError(
                    f"{sheet.place}: the column {column.name!r} is missing. "
                    f"{_rename_or_add(column.name, extra)} in the first row."
                )
        if "" in given:
            # Such as the tail of 12,5 in a file that is separated by commas.
            row = next(row for row, cell in enumerate(given[""]) if not cells.is_blank(cell))
            raise InputError(
                f"{sheet.place}, row {sheet.row_numbers[row]}: {given[''][row]!r} stands in a "
                "column that has no heading. Remove it, or give the column a heading."
            )
        _warn_of_misspellings(sheet.place, "column", extra, set(wanted) - set(given))
        return given

    def _refuse_repeats(self, table: Table) -> None:
        first_row: dict[tuple[Any, ...], int] = {}
        for row, key in enumerate(zip(*(table[column] for column in self.key), strict=True)):
            if first_row.setdefault(key, row) != row:
                named = ", ".join(f"{c} {value!r}" for c, value in zip(self.key, key, strict=True))
                first = table.row_numbers[first_row[key]]
                raise table.error(row, f"a duplicate of row {first} ({named}). Keep one of them.")


SETTINGS = Schema(
    "settings",
    (Column("setting", canonical), Column("value", lambda cell: cell, optional=True)),
    key=("setting",),
    optional=True,
)


@dataclass(frozen=True)
class Instance:
    """The checked settings and tables of one instance. An absent optional table is empty."""

    source: str
    settings: dict[str, Any]
    tables: dict[str, Table]

    def __getitem__(self, table: str) -> Table:
        return self.tables[table]

    @classmethod
    def read(
        cls,
        book: Book,
        schemas: Sequence[Schema],
        settings: Sequence[Column],
        overrides: Mapping[str, Any],
    ) -> "Instance":
        tables = {schema.name: schema.read(book) for schema in schemas}
        extra = book.sheets.keys() - {*tables, SETTINGS.name}
        _warn_of_misspellings(book.source, "table", extra, tables.keys() - book.sheets.keys())
        return cls(book.source, _read_settings(book, settings, overrides), tables)


def _read_settings(
    book: Book, settings: Sequence[Column], overrides: Mapping[str, Any]
) -> dict[str, Any]:
    table = SETTINGS.read(book)
    given = {row["setting"]: (table.place, row["value"]) for row in table}
    given.pop("problem", None)
    given |= {canonical(key): ("the given settings", value) for key, value in overrides.items()}
    names = [setting.name for setting in settings]
    for key, (place, _) in given.items():
        if key not in names:
            raise InputError(f"{place}: {unknown('setting', key, names)}")
    values = {}
    for setting in settings:
        place, cell = given.get(setting.name, (table.place, None))
        try:
            values[setting.name] = setting.read(cell)
        except ValueError as error:
            raise InputError(f"{place}, setting {setting.name}: {error}") from None
    return values


def _rename_or_add(wanted: str, present: Iterable[str]) -> str:
    similar = nearest(wanted, present, cutoff=0.7)
    return f"Rename {similar!r}, or add it" if similar else "Add it"


def _warn_of_misspellings(place: str, what: str, extra: Iterable[str], absent: set[str]) -> None:
    """Ignoring `capacty` in silence would drop a constraint."""
    for heading in sorted(extra):
        within = (name for name in sorted(absent) if name in heading)
        if meant := nearest(heading, absent, cutoff=0.7) or next(within, None):
            message = (
                f"{place}: the {what} {heading!r} is ignored. Rename it if it means {meant!r}."
            )
            warnings.warn(message, InputWarning, stacklevel=2)
