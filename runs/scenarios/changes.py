"""What a user may change in an instance, and how each change is made to its JSON form."""

import datetime as dt
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...problems import InputError, Problem
from ...problems.moving import named
from ...tables import Column, Schema
from ...tables.errors import unknown
from ...tables.reading.columns import Surroundings, read_cells
from ...tables.reading.dialect import Dialect
from ...tables.values import cells
from ...tables.values.spelling import canonical, squeezed
from ...tables.values.times import DAY, MINUTE, Time, clock_minutes, clock_text, date_text, is_clock

Data = dict[str, Any]
"""An instance in its JSON form."""
_RELATIVE = re.compile(r"([x×*+-]) *(\d*\.?\d+) *(%?)")
NONE = "none"
"""The value that makes a setting or a cell blank."""


@dataclass(frozen=True)
class Variation:
    """A setting, a column or a cell, with the values to try."""

    name: str
    values: list[Any]
    column: Column
    table: str | None = None
    """None for a setting."""
    row: int | None = None
    """None for a whole column."""

    def rows_of(self, data: Data) -> list[Data]:
        """Return the dictionaries that hold its cells."""
        if self.table is None:
            return [data["settings"]]
        return data[self.table] if self.row is None else [data[self.table][self.row]]

    def apply(self, data: Data, value: Any) -> None:
        """Change `data` in place. A relative change leaves a blank cell blank."""
        rows = self.rows_of(data)
        name = self.column.name
        try:
            if _RELATIVE.fullmatch(str(value)) and all(row.get(name) is None for row in rows):
                raise ValueError("it is blank, so there is nothing to change. Give a plain value.")
            for row in rows:
                row[name] = _changed(self.column, row.get(name), value)
        except ValueError as error:
            raise InputError(f"{self.name}={value}: {error}") from None

    def shown(self, data: Data) -> Any:
        """Return its value in `data`, or None if its cells differ."""
        values = [row.get(self.column.name) for row in self.rows_of(data)]
        return values[0] if values.count(values[0]) == len(values) else None

    def level(self, data: Data) -> float:
        """Return a number by which its values have an order. A blank is taken for no limit."""
        given = (row.get(self.column.name) for row in self.rows_of(data))
        is_time = isinstance(self.column.parse, Time)
        values = [clock_minutes(str(one)) if is_time and is_clock(one) else one for one in given]
        numbers = [value for value in values if isinstance(value, int | float)]
        return math.fsum(numbers) if numbers else math.inf


@dataclass(frozen=True)
class Removal:
    """Rows that are dropped together."""

    name: str
    schemas: Sequence[Schema]
    rows: list[tuple[Schema, Data]]

    @property
    def names(self) -> dict[str, set[Any]]:
        """By kind, such as `door`, the things that are then gone."""
        names: dict[str, set[Any]] = {}
        for schema, row in self.rows:
            if len(schema.key) == 1:
                names.setdefault(schema.key[0], set()).add(row.get(schema.key[0]))
        return names

    def apply(self, data: Data) -> None:
        """Drop the rows, and those that are about them, such as a door's closures.

        A pin to what is dropped stays, as a rule must not be lost. Reading then refuses it.
        """
        names = self.names
        for schema in (schema for schema in self.schemas if schema.name in data):
            own = [row for table, row in self.rows if table is schema]
            links = [
                (column.name, names[kind])
                for column in schema.columns
                if not column.optional or column.name == "from"
                for kind in names.keys() & set(column.among or (column.name,))
            ]
            data[schema.name] = [
                row
                for row in data[schema.name]
                if row not in own and not any(row.get(name) in gone for name, gone in links)
            ]


def variation_of(problem: Problem, data: Data, name: str, values: Any) -> Variation:
    """Find what `name` means: `forklifts`, `fleet.count` or `fleet.van.count`."""
    is_list = isinstance(values, Iterable) and not isinstance(values, str)
    values = list(dict.fromkeys(values)) if is_list else [values]
    if not values:
        raise InputError(f"{name} has no values. Give some, as in {name}=4,5,6.")
    first, *rest = name.split(".")
    if not rest:
        for setting in problem.settings:
            if squeezed(setting.name) == squeezed(name):
                return Variation(setting.name, values, setting)
        raise InputError(_unknown_setting(problem, data, name))
    schema = _table(problem, data, first)
    columns = {column.name: column for column in schema.columns}
    for heading in problem.instance[schema.name].own_columns():
        columns[heading] = Column(heading, _as_it_is, optional=True)
    by_key = {canonical(heading): heading for heading in columns}
    column = columns[by_key[named(f"column of {schema.name}", canonical(rest[-1]), by_key)]]
    if not rest[1:]:
        return Variation(f"{schema.name}.{column.name}", values, column, schema.name)
    label, row = _row(schema, data, ".".join(rest[:-1]))
    return Variation(f"{schema.name}.{label}.{column.name}", values, column, schema.name, row)


def removal_of(problem: Problem, data: Data, text: str) -> Removal:
    """Find what `doors.D7` means. `doors.D7,D8` and `doors.D7,trucks.T1` drop two rows at once."""
    rows: list[tuple[Schema, Data]] = []
    labels = []
    for part in (part.strip() for part in text.split(",")):
        table, dot, name = part.partition(".")
        if rows and not (dot and canonical(table) in data):
            table, name = rows[-1][0].name, part
        elif not name:
            raise InputError(f"without {text}: name a table and a row, as in doors.D7.")
        schema = _table(problem, data, table)
        label, row = _row(schema, data, name)
        rows.append((schema, data[schema.name][row]))
        labels.append(f"{schema.name}.{label}")
    return Removal(", ".join(labels), problem.tables, rows)


def _unknown_setting(problem: Problem, data: Data, name: str) -> str:
    columns = [
        f"{schema.name}.{column.name}"
        for schema in problem.tables
        for column in schema.columns
        if any(column.name in row for row in data.get(schema.name, ()))
    ]
    if same := [column for column in columns if column.endswith(f".{canonical(name)}")]:
        return f"unknown setting {name!r}. The nearest is the column {same[0]!r}."
    return unknown("setting", name, [*(setting.name for setting in problem.settings), *columns])


def _table(problem: Problem, data: Data, name: str) -> Schema:
    schemas = {schema.name: schema for schema in problem.tables}
    schema = schemas[named("table", canonical(name), schemas)]
    if not data.get(schema.name):
        raise InputError(f"the table {schema.name} has no rows to change. Add some.")
    return schema


def _row(schema: Schema, data: Data, name: str) -> tuple[str, int]:
    """A row is named by its key, or where it has none by its number from 1."""
    labels = [
        ".".join(str(row[key]) for key in schema.key if key in row) or str(number)
        for number, row in enumerate(data[schema.name], 1)
    ]
    label = named(f"row of {schema.name}", name, labels)
    return label, labels.index(label)


def _as_it_is(cell: Any) -> Any:
    return cell


def _changed(column: Column, old: Any, value: Any) -> Any:
    """Return the new value of one cell."""
    if value is None or (column.optional and str(value).lower() == NONE):
        if not column.optional:
            raise ValueError("it cannot be blank. Give a value.")
        return None
    relative = _RELATIVE.fullmatch(value) if isinstance(value, str) else None
    if not relative:
        return _as_in_a_table(column, value)
    if old is None:
        return None
    sign, digits, is_share = relative.groups()
    amount = float(digits) * (-1 if sign == "-" else 1) / (100 if is_share else 1)
    is_factor = sign not in "+-" or bool(is_share)
    if isinstance(column.parse, Time) and isinstance(old, str):
        if is_factor:
            raise ValueError("a clock time cannot be multiplied. Give minutes, as in +30.")
        return column.parse(_later(old, amount))
    factor = 1 + amount if sign in "+-" else amount
    new = cells.number(old) * factor if is_factor else cells.number(old) + amount
    is_whole = isinstance(column.parse, cells.Number) and column.parse.is_whole
    return column.parse(math.floor(new + 0.5) if is_whole else float(f"{new:.12g}"))


def _as_in_a_table(column: Column, cell: Any) -> Any:
    values, faults = read_cells(column, [cell], 1, Surroundings(Dialect(), None, []))
    if faults:
        raise ValueError(faults[cell])
    return values[cell]


def _later(time: str, minutes: float) -> str:
    if not is_clock(time):
        return date_text(dt.datetime.fromisoformat(time) + minutes * MINUTE)
    later = clock_minutes(time) + minutes
    return clock_text(later if later >= 0 else later % DAY)
