"""Choosing a reader or a writer by the look of a path."""

import os
import tempfile
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from .errors import InputError
from .files import workbooks
from .files.csv_folder import Grid, read_folder, write_csv_files
from .files.sheet import Book
from .files.titles import file_stem
from .reading import totals


def read_book(path: Path, encoding: str | None = None) -> Book | None:
    """The tables of a folder or a workbook, or None for a file that should be read as text."""
    if os.path.isdir(path):  # noqa: PTH112 (Path's raises on too long a name)
        return read_folder(path, encoding)
    return workbooks.read_workbook(path) if path.suffix.lower() in workbooks.SUFFIXES else None


def ending(target: Path) -> str:
    """The suffix that decides an output's form. A folder has none."""
    return "" if target.is_dir() else target.suffix.lower()


def write_tables(
    target: Path,
    grids: Mapping[str, Grid],
    notes: workbooks.Notes | None = None,
    printing: Mapping[str, workbooks.Printing] | None = None,
) -> None:
    grids = {name: _with_foot(grid) for name, grid in grids.items()}
    if ending(target) == ".xlsx":
        workbooks.write_workbook(target, grids, notes or {}, printing or {})
    else:
        write_csv_files({target / f"{file_stem(name)}.csv": grid for name, grid in grids.items()})


def _with_foot(grid: Grid) -> Grid:
    """A last row for a firm called Total could be read as totals, unless one follows it."""
    rows = list(grid)
    if rows[1:] and totals.opens_with_label(rows[-1]):
        rows.append(["Total", *[None] * (len(rows[0]) - 1)])
    return rows


def check_target(
    target: Path, endings: Collection[str], inputs: Iterable[str | Path | None] = ()
) -> None:
    """Refuse an output that would fail or do harm, before any time is spent on its content."""
    try:
        if ending(target) not in endings:
            forms = ", ".join(form or "no ending for a folder" for form in endings)
            raise InputError(f"{target}: cannot write this form. Use one of: {forms}.")
        for path in (Path(path) for path in inputs if path and target.exists()):
            if not os.path.exists(path):  # noqa: PTH110 (it may be example:NAME)
                continue
            is_within = path.suffix.lower() == ".csv" and target.samefile(path.resolve().parent)
            if is_within or target.samefile(path):
                verb = "holds" if is_within else "is also"
                raise InputError(f"{target}: this {verb} an input. Write to another place.")
        first = target.parent if ending(target) else target
        folder = next(path for path in (first, *first.parents) if path.exists())
        if not folder.is_dir():
            raise InputError(f"{target}: cannot be written, as {folder} is not a writable folder.")
        # Only trying tells, since permissions miss read-only disks and Windows' own rules.
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{target}: cannot be written ({error.strerror}).") from None
