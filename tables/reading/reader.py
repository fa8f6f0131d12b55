"""From the sheets of a book to checked tables, with every fault noted on the way."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..errors import ALIKE, SCREENFUL, InputError, counted, listed, unknown
from ..files.places import Places
from ..files.sheet import Book
from ..schema import Column, Schema, Table
from ..values import cells
from ..values.spelling import Names
from ..values.times import duration
from ..values.units import Units
from .columns import Surroundings, as_keys, is_of_its_kind, read_cells
from .dialect import Dialect
from .durations import Durations, is_a_duration
from .frames import Frame
from .leftovers import removed_names
from .remarks import Remarks
from .repeats import distinct_rows, without_repeats
from .sources import Sources

MOST_ALIKE = 5
"""Faults to list for one wrong value, so that the others get a line too."""


class Reader:
    """Reads the tables of one book, and gathers the faults of all before it raises."""

    def __init__(self, book: Book, dialect: Dialect) -> None:
        self.book = book
        self.dialect = dialect
        self.remarks = Remarks()
        self.units = Units()
        self._names = Names()
        self.sources = Sources(book, dialect.tables, self.remarks)
        self.sheets = self.sources.sheets
        self._lists: dict[str, Table] = {}
        self._lacks_names = False

    def tables(self, schemas: Sequence[Schema]) -> dict[str, Table]:
        self.sources.expect(schemas)
        # A table that lists things comes first, so that its spelling of their names is kept.
        tables = {s.name: self.table(s) for s in sorted(schemas, key=lambda s: len(s.key) != 1)}
        self.sources.note_rows_left_out()
        extra = [title for n, title in enumerate(self.book.titles) if n not in self.sources.used]
        absent = [s.name for s in schemas if s.optional and s.name not in self.sheets]
        absent += ["settings"] * (not self.sources.has("settings"))
        self.remarks.ignore(self.book.source, "table", dict.fromkeys(extra), absent)
        return {schema.name: tables[schema.name] for schema in schemas}

    def table(self, schema: Schema) -> Table:
        frame = Frame(Places(f"{self.book.source}, table {schema.name}"), {}, {})
        try:
            frame = self.sources.frame(schema, self._lists) or frame
        except InputError as error:
            self.remarks.faults += str(error).split("\n")
            self._lacks_names = True

        numbers = [c.name for c in schema.columns if isinstance(c.parse, cells.Number)]
        neighbours = [frame.cells[name] for name in numbers if name in frame.cells]
        around = Surroundings(self.dialect, self.sheets.get(schema.name), neighbours)
        frame = self._without_leftovers(schema, frame)
        faults: list[tuple[int, str]] = []
        columns = {c.name: self._column(c, schema, frame, around, faults) for c in schema.columns}
        is_given = schema.name in self.sheets
        table = Table(frame.places, columns, frame.extras, is_given=is_given)
        if any(part.is_distinct for part in self.sources.parts(schema.name)):
            table = distinct_rows(schema, table, self.remarks, faults)
        table = without_repeats(schema, table, self.remarks, faults)
        if len(schema.key) == 1:
            self._lists[schema.key[0]] = table
        self.remarks.faults += [message for _, message in sorted(faults, key=lambda f: f[0])]
        return table

    def _without_leftovers(self, schema: Schema, frame: Frame) -> Frame:
        """Without the rows of a door or a place that was removed from the table that lists it."""
        removable = [c for c in schema.columns if c.may_be_removed and self._names.of(c.among)]
        if self._lacks_names or not removable or not frame.cells.keys() >= set(schema.key):
            return frame
        keys = {name: as_keys(frame.cells[name]) for name in schema.key}
        among = {column.name: column.among for column in schema.columns}
        spelt = {name: self._spellings(keys[name], among[name]) for name in keys}
        known = {column.name: self._names.of(column.among) for column in removable}
        if all({None, *names} >= set(spelt[name].values()) for name, names in known.items()):
            return frame
        table = Table(frame.places, {name: list(map(spelt[name].get, keys[name])) for name in keys})
        removed = dict.fromkeys(removed_names(schema, table, known))
        named = zip(*(table[name] for name in known), strict=True)
        kept = [row for row, names in enumerate(named) if removed.keys().isdisjoint(names)]
        if not (removed and kept):  # a table in which no row fits is the wrong table
            return frame
        kinds = listed(removable[0].among, last="or")
        self.remarks.notes.append(
            f"{table.place}: passed over {counted(len(table) - len(kept), 'row')} for "
            f"{listed(map(repr, removed))}, as no {kinds} is so called."
        )
        left: dict[str, Sequence[Any]] = {
            name: [column[row] for row in kept] for name, column in frame.cells.items()
        }
        return Frame(frame.places.only(kept), left, frame.units)

    def _spellings(self, keys: Sequence[Any], kinds: Sequence[str]) -> dict[Any, str | None]:
        """By distinct cell, the listed name that it stands for, or else its own."""
        found: dict[Any, str | None] = {}
        for key in set(keys):
            with suppress(ValueError):  # the fault is given when the column is read
                name = cells.name(key)
                found[key] = self._names.find(name, kinds) or name or None
        return found

    def _column(
        self,
        column: Column,
        schema: Schema,
        frame: Frame,
        around: Surroundings,
        faults: list[tuple[int, str]],
    ) -> list[Any]:
        """Read one column, parsing each distinct cell once. Bad cells are added to `faults`."""
        places = frame.places
        name = column.name
        if name not in frame.cells:
            return [column.default] * len(places.rows)
        keys = as_keys(frame.cells[name])
        place = f"{places.sheet}, column {name}"
        around = replace(around, note=lambda text: self.remarks.notes.append(f"{place}: {text}"))
        distinct = dict.fromkeys(keys)
        may_be_theirs = column.lenient and not schema.lenient
        if may_be_theirs and (found := self._foreign_cell(column, distinct, around)):
            cell, fault = found
            self.remarks.rules.append(
                f"{places.at(keys.index(cell), name)}: {fault} No other cell of this column can be "
                "read either, so it is ignored."
            )
            frame.extras[name] = frame.cells[name]
            return [column.default] * len(keys)

        unit = frame.units.get(name, "")
        values, wrong = self.read_cells(
            column, distinct, unit, place, f"{schema.name}.{name}", around
        )
        if column.parse is cells.name or column.among:
            self._respell(column, values, wrong)

        shown: list[Any] = []
        for row in (row for row, key in enumerate(keys if wrong else ()) if key in wrong):
            if len(shown) < SCREENFUL and shown.count(keys[row]) < MOST_ALIKE and wrong[keys[row]]:
                shown.append(keys[row])
                faults.append((row, f"{places.at(row, name)}: {wrong[keys[row]]}"))
            else:
                self.remarks.unlisted += 1
        return list(map(values.get, keys))

    def _foreign_cell(
        self, column: Column, distinct: Iterable[Any], around: Surroundings
    ) -> tuple[Any, str] | None:
        """The first filled cell with its fault, if no filled cell is of the column's kind."""
        quietly = replace(around, note=lambda _: None)
        first = None
        for cell in (cell for cell in distinct if not cells.is_blank(cell)):
            values, wrong = read_cells(column, [cell], 1, quietly)
            if column.among:
                self._respell(column, values, wrong)
            is_duration = is_a_duration(column) and duration(cell) is not None
            if not wrong or is_duration or is_of_its_kind(column, cell):
                return None
            first = first or (cell, wrong[cell])
        return first

    def read_cells(
        self,
        column: Column,
        distinct: Iterable[Any],
        unit: str,
        place: str,
        title: str,
        around: Surroundings,
    ) -> tuple[dict[Any, Any], dict[Any, str]]:
        """Return the value of each cell in our unit, and the fault of each that has none.

        `unit` is the heading's, and `title` is what the instance's units call the column.
        """
        durations = Durations(column, distinct, unit)
        factor = 1.0
        try:
            if unit and (column.measure or isinstance(column.parse, cells.Number)):
                factor = self.units.factor(column.measure, unit, title)
            durations.state_unit(self.units, title, around.note)
        except ValueError as error:
            self.remarks.faults.append(f"{place}: {error}")
        values, wrong = read_cells(column, durations.other_cells, factor, around)
        durations.add_to(values, wrong)
        return values, wrong

    def _respell(self, column: Column, values: dict[Any, Any], wrong: dict[Any, str]) -> None:
        """Where no table lists the names, as when there is none of origins, this column does."""
        kinds = column.among or (column.name,)
        choices = self._names.of(column.among)
        for key, name in values.items():
            if type(name) is not str:
                continue
            if not choices:
                values[key] = self._names.enter(name, kinds[0])
            elif spelling := self._names.find(name, kinds):
                values[key] = spelling
            elif not self._lacks_names:
                what = listed(kinds, last="or")
                hint = column.note and f" It must be {column.note[0].lower()}{column.note[1:]}"
                wrong[key] = (
                    unknown(what, name, choices, ALIKE) + hint if len(wrong) < SCREENFUL else ""
                )


def read_tables(book: Book, schemas: Sequence[Schema], dialect: Dialect) -> dict[str, Table]:
    """Those of a plan, say. What else the book holds is passed over, unless it looks misspelt."""
    reader = Reader(book, dialect)
    tables = reader.tables(schemas)
    reader.remarks.deliver(with_ignored=False)
    return tables
