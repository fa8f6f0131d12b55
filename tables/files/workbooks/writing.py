"""Writing tables as an xlsx workbook, in which text stays text."""

import functools
import io
import itertools
import math
import re
import sys
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...values.rounding import as_read, decimals_of
from ...values.times import TimeText
from ..atomic import write_bytes
from ..csv_folder import Grid
from ..titles import sheet_title

Notes = Mapping[str, Mapping[tuple[int, int], str]]
"""By sheet, and then by row and column."""
HEADING = {"bold": True, "bottom": 1}
A4 = 9
WIDEST = 60
WIDEST_UPRIGHT = 100
WIDEST_SIDEWAYS = 145
"""In characters: a column, and a table that prints in at least 9 points on either kind of page."""
WIDEST_ON_ONE_PAGE = 180
"""A row is best read whole, so a table is shrunk to 7 points before it takes a further page."""
LEAST_WRAPPED = 14
"""Text is wrapped to no narrower a column."""
LINE_HEIGHT = 15
HIGHEST_ROW = 409
"""In points. The second is Excel's limit."""
REPEATED_COLUMNS = 3
"""So many begin every page of a table that is too wide for one."""
MEASURED = 5000
"""The rows from which a column's width is taken."""


class _Exact(float):
    """XlsxWriter keeps 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


class Printing(NamedTuple):
    """How a table for people is laid out. Its numbers are shown rounded."""

    breaks: Sequence[int] = ()
    """The rows that begin a page."""
    is_opened: bool = False
    """Whether the workbook opens on it."""


def write_workbook(
    path: Path, grids: Mapping[str, Grid], notes: Notes, printing: Mapping[str, Printing]
) -> None:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        style = functools.cache(lambda **properties: workbook.add_format(properties))
        for title, grid in grids.items():
            sheet = workbook.add_worksheet(_unused_title(workbook, title))
            rows = list(grid)
            is_for_people = title in printing
            columns = [_look(list(cells), is_for_people) for cells in itertools.zip_longest(*rows)]
            widths = _narrowed(columns) if is_for_people else [one.width for one in columns]
            for number, (layout, width) in enumerate(zip(columns, widths, strict=True)):
                look = layout.look | {"text_wrap": width < layout.width or width == WIDEST}
                sheet.set_column(number, number, width, style(valign="top", **look))
            for row, values in enumerate(rows):
                if is_for_people and row and (lines := _lines(values, widths)) > 1:
                    sheet.set_row(row, min(lines * LINE_HEIGHT, HIGHEST_ROW))
                for column, cell in enumerate(values):
                    own = None if row else style(**_heading_look(cell, is_for_people))
                    if _write(sheet, row, column, cell, own):
                        raise InputError(f"{path}: {title} is too large for a sheet. Use JSON.")
            for (row, column), note in notes.get(title, {}).items():
                sheet.write_comment(row, column, note, {"x_scale": 2, "font_size": 10})
            sheet.freeze_panes(1, 0)
            _set_up_pages(sheet, sum(widths), printing.get(title, Printing()))
    write_bytes(path, content.getvalue())


class _Column(NamedTuple):
    """How a column is laid out. Only text can be wrapped to less than its width."""

    width: int
    least_width: int
    look: dict[str, Any]


def _heading_look(heading: Any, is_for_people: bool) -> dict[str, Any]:
    """For people, `minutes_late` shows as two words that can wrap. The cell keeps its name."""
    if not is_for_people:
        return HEADING
    is_ours = re.fullmatch(r"[a-z]+(_[a-z]+)+", str(heading)) and len(heading) < WIDEST
    words = {"num_format": f';;;"{heading.replace("_", " ")}"'} if is_ours else {}
    return HEADING | words | {"text_wrap": True}


def _narrowed(columns: list[_Column]) -> list[int]:
    """Return the widths, with the longest text wrapped as far as a page needs."""
    for most in range(WIDEST, 0, -1):
        widths = [max(min(column.width, most), column.least_width) for column in columns]
        if sum(widths) <= WIDEST_SIDEWAYS:
            break
    return widths


def _lines(cells: Sequence[Any], widths: list[int]) -> int:
    """Return the lines that a row's wrapped text takes, as LibreOffice does not fit a row to it."""
    counts = (
        len(textwrap.wrap(cell, width - 2))
        for cell, width in zip(cells, widths, strict=False)
        if type(cell) is str and len(cell) > width - 2
    )
    return max(counts, default=1)


def _look(column: list[Any], is_for_people: bool) -> _Column:
    heading, *cells = column
    kinds = set(map(type, cells)) - {type(None)}
    look: dict[str, Any] = {}
    decimals = decimals_of(cells)
    shown = (as_read(cell, decimals) if is_for_people else str(cell) for cell in cells[:MEASURED])
    words = re.split("[ _]", str(heading)) if is_for_people else [str(heading)]
    of_heading = min(max(*map(len, words), 4) + 2 - is_for_people, WIDEST)
    width = min(max(of_heading, 2 + max(map(len, shown), default=0)), WIDEST)
    if times := [cell for cell in cells if isinstance(cell, TimeText)]:
        look["num_format"] = "d mmm hh:mm" if times[0].has_date else "hh:mm"
    elif kinds == {str}:  # in which Excel leaves a newly typed 007 or 1-2 as it is
        look["num_format"] = "@"
    elif is_for_people and float in kinds:
        look["num_format"] = f"#,##{0:.{decimals}f}"
    least = min(width, max(LEAST_WRAPPED, of_heading)) if kinds == {str} else width
    return _Column(width, least, look)


def _set_up_pages(sheet: Any, width: int, printing: Printing) -> None:
    """In print, a sheet is ruled, as few A4 pages wide as is legible, and headed on each."""
    sheet.set_paper(A4)
    sheet.set_margins(0.4, 0.4, 0.5, 0.6)
    if width > WIDEST_UPRIGHT:
        sheet.set_landscape()
    sheet.hide_gridlines(0)
    # The columns that further pages repeat take up to a quarter of each.
    further_pages = max(math.ceil((width - WIDEST_ON_ONE_PAGE) / (0.75 * WIDEST_SIDEWAYS)), 0)
    sheet.fit_to_pages(1 + further_pages, 0)
    if further_pages:
        sheet.repeat_columns(0, REPEATED_COLUMNS - 1)
    sheet.repeat_rows(0)
    sheet.set_footer("&L&A&R&P / &N")
    sheet.set_h_pagebreaks(list(printing.breaks))
    if printing.is_opened:
        sheet.activate()


def _unused_title(workbook: Any, table: str) -> str:
    """To Excel, names that differ only in case are one."""
    taken = {sheet.name.lower() for sheet in workbook.worksheets()}
    titles = (sheet_title(table + f" {n}" * (n > 1)) for n in itertools.count(1))
    return next(title for title in titles if title.lower() not in taken)


def _write(sheet: Any, row: int, column: int, cell: Any, style: Any) -> int:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    cell = cell.days if isinstance(cell, TimeText) else cell
    if cell is None or (isinstance(cell, int | float) and abs(cell) <= sys.float_info.max):
        return sheet.write(row, column, _Exact(cell) if isinstance(cell, float) else cell, style)
    # A sheet has no infinity or NaN, so they are text, as is any other thing of a user's.
    text = str(cell).encode(errors="backslashreplace").decode()
    # XlsxWriter takes text within these tags for its own XML, and `write` takes =1+1 for a formula.
    if text.startswith("<r>") and text.endswith("</r>"):
        return sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    return sheet.write_string(row, column, text, style)
