"""Choosing a reader or a writer by the look of a path."""

import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from ..errors import InputError
from . import workbook
from .csv_folder import Grid, read_folder, write_csv_files
from .sheet import Book


def read_book(path: Path) -> Book | None:
    """The tables of a folder or a workbook, or None for a file that should be read as text."""
    if path.is_dir():
        return read_folder(path)
    if path.is_file() and path.suffix.lower() in workbook.SUFFIXES:
        return workbook.read_workbook(path)
    return None


def ending(target: Path) -> str:
    """The suffix that decides an output's form. A folder has none."""
    return "" if target.is_dir() else target.suffix.lower()


def write_tables(target: Path, grids: Mapping[str, Grid]) -> None:
    if ending(target) == ".xlsx":
        workbook.write_workbook(target, grids)
    else:
        write_csv_files({target / f"{name}.csv": grid for name, grid in grids.items()})


def check_target(target: Path, endings: Collection[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that would fail or do harm, before any time is spent on its content."""
    if ending(target) not in endings:
        forms = ", ".join(form or "no ending for a folder" for form in endings)
        raise InputError(f"{target}: cannot write this form. Use one of: {forms}.")
    if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
        raise InputError(f"{target}: this is also an input. Write to another place.")
    first = target.parent if ending(target) else target
    folder = next(path for path in (first, *first.parents) if path.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{target}: cannot be written, as {folder} is not a writable folder.")
