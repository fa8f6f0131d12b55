"""Rows of named values as a grid of cells with a header."""

from typing import Any

from ...problems.solution import Rows


def grid(rows: Rows) -> list[list[Any]]:
    """Lists, such as the fronts in a history, stay in the JSON form."""
    cells = (cell for row in rows for cell in row.items())
    columns = list(dict.fromkeys(column for column, value in cells if not isinstance(value, list)))
    return [columns, *([row.get(column) for column in columns] for row in rows)]
