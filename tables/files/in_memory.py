"""Tables that come from Python: data frames, dictionaries of columns, and NumPy arrays.

Frames are known by their methods, so that neither pandas nor Polars need be installed.
"""

import decimal
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError


class Columns(NamedTuple):
    """A table's cells, with None for each blank."""

    headings: list[Any] | None
    """None for a matrix that has no names."""
    cells: list[list[Any]]
    labels: list[Any] | None = None
    """Of the rows, from a frame's unnamed index. They count only if the table is a matrix."""


def is_frame(content: Any) -> bool:
    return hasattr(content, "columns") and hasattr(content, "to_dict")


def columns_of(place: str, content: Any) -> Columns | None:
    """None if it is not one of these kinds of table."""
    if isinstance(content, np.ndarray):
        return _of_array(place, content)
    if hasattr(type(content), "collect"):  # a lazy frame
        content = content.collect()
    if is_frame(content) and hasattr(content, "iloc"):
        return _of_pandas(content)
    if is_frame(content):
        content = content.to_dict(as_series=False)
    if not (isinstance(content, Mapping) and content and all(map(_is_column, content.values()))):
        return None
    cells = list(map(_cells, content.values()))
    if len(set(map(len, cells))) > 1:
        lengths = ", ".join(f"{name} {len(c)}" for name, c in zip(content, cells, strict=True))
        raise InputError(f"{place}: the columns differ in length ({lengths}). Make them equal.")
    return Columns(list(content), cells)


def plain(cell: Any) -> Any:
    """As Python's own type, with every library's missing value as None."""
    if type(cell) in (str, int):
        return cell
    if isinstance(cell, np.datetime64 | np.timedelta64):
        return cell.astype(f"{cell.dtype.kind}8[us]").item()
    cell = cell.item() if isinstance(cell, np.generic) else cell
    cell = float(cell) if isinstance(cell, decimal.Decimal) else cell
    is_nan = isinstance(cell, float) and np.isnan(cell)
    return None if is_nan or type(cell).__name__ in ("NAType", "NaTType") else cell


def _is_column(values: Any) -> bool:
    return isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | set)


def _cells(values: Any) -> list[Any]:
    is_numeric = isinstance(values, np.ndarray) and values.dtype.kind in "biuf"
    return list(map(plain, values.tolist() if is_numeric else values))


def _of_array(place: str, array: np.ndarray) -> Columns:
    if names := array.dtype.names:
        return Columns(list(names), [_cells(array[name]) for name in names])
    if array.ndim != 2:
        raise InputError(f"{place}: a matrix has 2 dimensions, and not {array.ndim}. Reshape it.")
    array = np.asarray(array) if isinstance(array, np.matrix) else array
    return Columns(None, list(map(_cells, array.T)))


def _of_pandas(frame: Any) -> Columns:
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    cells = [_cells(frame.iloc[:, column]) for column in range(frame.shape[1])]
    headings, labels = _cells(frame.columns), _cells(frame.index)
    is_numbered = labels == list(range(len(labels)))
    if is_numbered and headings and headings == list(range(len(headings))):
        return Columns(None, cells)
    return Columns(headings, cells, None if is_numbered else labels)
