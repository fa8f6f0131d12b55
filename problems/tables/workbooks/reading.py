import functools
import pickle
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..cells import Spoilt
from ..limits import CELLS, ROWS
from ..sheet import Book, Sheet
from ..text import read_bytes
from .survey import NO_VALUE, Survey, survey

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def read_workbook(path: Path) -> Book:
    content = read_bytes(path)
    try:
        surveys = survey(content, str(path)) if content.startswith(b"PK") else {}
    except InputError:
        raise
    except Exception as error:  # zipfile and zlib have a dozen ways to say that it is damaged
        raise _unreadable(path, str(error)) from None
    skipped = {title for title, found in surveys.items() if found.is_too_large}
    for title in skipped if path.suffix.lower() == ".ods" else ():  # it opens all sheets or none
        _check_extent(f"{path}, sheet {title}", surveys[title].rows, surveys[title].columns)
    sheets, errors = _ask_calamine(path, content, skipped)
    book = Book(str(path))
    for title, columns in sheets.items():
        found = surveys.get(title) or Survey(spoilt=errors.get(title, {}))
        book.add(title, functools.partial(_sheet, f"{path}, sheet {title}", columns, found))
    return book


def _ask_calamine(path: Path, content: bytes, skipped: set[str]) -> Any:
    command = [sys.executable, "-P", str(Path(__file__).with_name("child.py"))]
    question, patience = pickle.dumps((content, skipped)), 20 + len(content) / 100_000
    try:
        child = subprocess.run(command, input=question, capture_output=True, timeout=patience)
    except subprocess.TimeoutExpired:
        raise _unreadable(path, "reading it does not end") from None
    if child.returncode:
        last_words = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise _unreadable(path, last_words.partition("Error: ")[2] or "it is damaged")
    return pickle.loads(child.stdout)


def _unreadable(path: Path, reason: str) -> InputError:
    return InputError(
        f"{path}: not a readable workbook ({reason[:200]}). Save it again, with no password."
    )


def _check_extent(place: str, rows: int, columns: int) -> None:
    ROWS.check(rows, place)
    CELLS.check(rows * columns, place)


def _sheet(place: str, columns: list[Any], found: Survey, _: Sequence[str]) -> Sheet:
    height = max([len(columns[0]) if columns else 0, *(row + 1 for row, _ in found.spoilt)])
    width = max([len(columns), *(column + 1 for _, column in found.spoilt)])
    _check_extent(place, found.rows, found.columns)
    _check_extent(place, height, width)
    columns += [[] for _ in range(width - len(columns))]
    for cells in columns:
        cells += [""] * (height - len(cells))
    for (row, column), error in found.spoilt.items():
        columns[column][row] = Spoilt(
            "its formula has no saved value. Open the workbook in a spreadsheet, and save it."
            if error == NO_VALUE
            else f"the cell shows {error}. Mend its formula, or clear it."
        )
    return Sheet(place, "workbook", columns, range(1, height + 1))
