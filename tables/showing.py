"""Tables as HTML, and as data frames."""

import html
import importlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .errors import InputError, unknown
from .values.rounding import as_read, decimals_of
from .values.times import TimeText

ROWS_IN_A_NOTEBOOK = 10
LIBRARIES = ("pandas", "polars")


def html_facts(lines: Iterable[tuple[str, str]]) -> str:
    """Labels beside their values."""
    cell = '<{0} style="text-align:left;white-space:pre-wrap">{1}</{0}>'
    rows = (
        f"<tr>{cell.format('th', html.escape(label))}{cell.format('td', html.escape(value))}</tr>"
        for label, value in lines
    )
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def html_rows(title: str, rows: Sequence[Mapping[str, Any]]) -> str:
    """The first rows of a table."""
    shown = rows[:ROWS_IN_A_NOTEBOOK]
    columns = {key: decimals_of(row.get(key) for row in shown) for row in shown for key in row}
    cells = [[f"<th>{html.escape(str(key))}</th>" for key in columns]] + [
        [f"<td>{html.escape(as_read(row.get(key), d))}</td>" for key, d in columns.items()]
        for row in shown
    ]
    caption = html.escape(title) + f": {len(shown)} of {len(rows):,} rows" * (
        len(rows) > len(shown)
    )
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in cells)
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{caption}</caption>{body}</table>'
    )


def chosen_frame(tables: Mapping[str, Sequence[Any]], name: str | None, library: str) -> Any:
    """One of these tables, or by default the first."""
    if not tables:
        raise InputError("there is no table, as there is no plan. See the result's notes.")
    if name is not None and name not in tables:
        raise InputError(unknown("table", name, tables))
    return as_frame(tables[name or next(iter(tables))], library)


def as_frame(rows: Sequence[Mapping[str, Any]], library: str) -> Any:
    if library not in LIBRARIES:
        raise InputError(unknown("library", library, LIBRARIES))
    try:
        module = importlib.import_module(library)
    except ImportError:
        raise InputError(f"this needs {library}. Run: pip install {library}") from None
    columns = {
        key: [str(cell) if isinstance(cell := row.get(key), TimeText) else cell for row in rows]
        for key in dict.fromkeys(key for row in rows for key in row)
    }
    # A column of whole numbers may have a fraction further down.
    return module.DataFrame(columns, **({"strict": False} if library == "polars" else {}))
