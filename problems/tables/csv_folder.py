"""A folder with one CSV file for each table."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ..errors import InputError
from .atomic import replacing
from .sheet import Book, Sheet
from .text import read_text

Grid = Iterable[Sequence[Any]]

# A spreadsheet would run text like this as a formula, unless an apostrophe stands before it.
_FORMULA = re.compile(r"'*[=+\-@]")


def read_folder(folder: Path) -> Book:
    book = Book(str(folder))
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() == ".csv" and not path.name.startswith("."):
            book.add(path.stem, read_csv(path))
    if not book.sheets:
        raise InputError(f"{folder}: there are no CSV files here. Give one for each table.")
    return book


def read_csv(path: Path) -> Sheet:
    text = read_text(path)
    header = text.lstrip().partition("\n")[0]
    reader = csv.reader(
        io.StringIO(text), delimiter=max(",;\t", key=header.count), skipinitialspace=True
    )
    try:
        rows = [(reader.line_num, [_unguard(cell) for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}. Check its quotes.") from None
    return Sheet.from_grid(str(path), rows)


def write_csv_files(grids: Mapping[Path, Grid]) -> None:
    """No file takes its place until all are written."""
    with ExitStack() as drafts:
        for path, grid in grids.items():
            draft = drafts.enter_context(replacing(path))
            with draft.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(map(_guard, row) for row in grid)


def _guard(cell: Any) -> Any:
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
