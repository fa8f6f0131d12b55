"""Rows that share a key: summed where the table allows it, and otherwise a fault."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..errors import SCREENFUL, counted
from ..schema import Schema, Table
from ..values.cells import as_written
from .remarks import Remarks

Key = tuple[Any, ...]
Faults = list[tuple[int, str]]
"""Each with its row, by which they are put in order."""


def without_repeats(schema: Schema, table: Table, remarks: Remarks, faults: Faults) -> Table:
    """Sum the rows that share a key, or report them if the table has no column to sum."""
    keys = list(zip(*(table[column] for column in schema.key), strict=True))
    if len(set(keys)) == len(keys):
        return table
    groups: dict[Key, list[int]] = {}
    for row, key in enumerate(keys):
        groups.setdefault(key, []).append(row)
    repeated = {key: rows for key, rows in groups.items() if rows[1:] and None not in key}
    if not repeated:
        return table
    if not any(column.total for column in schema.columns):
        repeats = [(key, rows[0], row) for key, rows in repeated.items() for row in rows[1:]]
        remarks.unlisted += len(repeats[SCREENFUL:])
        for key, first, row in repeats[:SCREENFUL]:
            message = f"a duplicate of {table.places.row(first)} ({_named(schema, key)})"
            place = table.places.at(row, schema.key[0] * (table.places.form == "workbook"))
            faults.append((row, f"{place}: {message}. Keep one of them."))
        return table
    for row, difference in _differences(schema, table, repeated)[:SCREENFUL]:
        if schema.repeats_must_agree:
            fix = "Make them agree, so that the lines can be summed, or give each its own name."
            faults.append((row, f"{difference} {fix}"))
        else:
            remarks.notes.append(f"{difference} The first is kept.")
    remarks.notes.append(
        f"{table.place}: added {counted(len(keys) - len(groups), 'repeated line')} to "
        f"earlier ones, such as for {_named(schema, next(iter(repeated)))}."
    )
    return _summed(schema, table, groups.values())


def distinct_rows(schema: Schema, table: Table, remarks: Remarks, faults: Faults) -> Table:
    """Take rows that share a key as one. They must agree, though a blank agrees with anything.

    A column of the user's own is kept only if it agrees too, as an order's number is no truck's.
    """
    plain = tuple(replace(column, total=None) for column in schema.columns)
    schema_as_one = replace(schema, columns=plain, key=schema.key or tuple(table.columns))
    groups: dict[Key, list[int]] = {}
    for row, key in enumerate(zip(*(table[name] for name in schema_as_one.key), strict=True)):
        groups.setdefault(key, []).append(row)
    # Rows that lack their name are faults already, and are not one thing.
    repeated = {key: rows for key, rows in groups.items() if rows[1:] and set(key) != {None}}
    for row, difference in _differences(schema_as_one, table, repeated)[:SCREENFUL]:
        faults.append((row, f"{difference} Make them agree, as the mapping takes them as one."))
    if repeated and (summed := [column.name for column in schema.columns if column.total]):
        remarks.notes.append(
            f"{table.place}: repeated rows count once, as the mapping says distinct. To add up "
            f"their {summed[0]}, leave that out."
        )
    extras = {
        heading: cells
        for heading, cells in table.extras.items()
        if all(len({as_written(cells[n]) for n in rows} - {None}) < 2 for rows in repeated.values())
    }
    merged = _summed(schema_as_one, replace(table, extras=extras), groups.values())
    return replace(merged, lines=None)


def _named(schema: Schema, key: Key) -> str:
    return ", ".join(f"{name} {value!r}" for name, value in zip(schema.key, key, strict=True))


def _differences(schema: Schema, table: Table, repeated: dict[Key, list[int]]) -> Faults:
    """In the columns that are not summed. A blank agrees with anything."""
    found = []
    for name in (c.name for c in schema.columns if not c.total and c.name not in schema.key):
        for key, rows in repeated.items():
            filled = [row for row in rows if table[name][row] is not None]
            for row in (row for row in filled if table[name][row] != table[name][filled[0]]):
                first = f"{table[name][filled[0]]!r} in {table.places.row(filled[0])}"
                text = f"{_named(schema, key)} has {table[name][row]!r} here, but {first}."
                found.append((row, f"{table.places.at(row, name)}: {text}"))
    return found


def _summed(schema: Schema, table: Table, groups: Iterable[list[int]]) -> Table:
    groups = list(groups)
    merged = table.only([rows[0] for rows in groups])
    extras = {heading: list(cells) for heading, cells in merged.extras.items()}
    for index, rows in ((index, rows) for index, rows in enumerate(groups) if rows[1:]):
        for column in schema.columns:
            given = [value for row in rows if (value := table[column.name][row]) is not None]
            if given and column.total:
                total = float(f"{column.total(given):.15g}")  # 0.1 + 0.2 is 0.3
                merged[column.name][index] = int(total) if total.is_integer() else total
            elif given:
                merged[column.name][index] = given[0]
        # The user's own columns, such as an order's number, must not lose a line either.
        for heading, cells in table.extras.items():
            texts = dict.fromkeys(filter(None, (as_written(cells[row]) for row in rows)))
            extras[heading][index] = ", ".join(texts) or None
    return replace(merged, extras={**extras}, lines=table)
