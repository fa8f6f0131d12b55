"""Writing tables as an xlsx workbook, in which text stays text."""

import io
import itertools
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ..atomic import write_bytes
from ..csv_folder import Grid
from ..titles import sheet_title

Notes = Mapping[str, Mapping[tuple[int, int], str]]
"""By sheet, and then by row and column."""


class _Exact(float):
    """XlsxWriter keeps 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


def write_workbook(path: Path, grids: Mapping[str, Grid], notes: Notes) -> None:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        as_text = workbook.add_format({"num_format": "@"})
        for title, grid in grids.items():
            sheet, rows = workbook.add_worksheet(_unused_title(workbook, title)), list(grid)
            # In a column of text, Excel leaves a newly typed 007 or 1-2 as it is.
            for column, values in enumerate(zip(*rows[1:], strict=False)):
                if set(map(type, values)) == {str}:
                    sheet.set_column(column, column, None, as_text)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if _write(sheet, row, column, cell, None if row else bold):
                        raise InputError(f"{path}: {title} is too large for a sheet. Use JSON.")
            for (row, column), note in notes.get(title, {}).items():
                sheet.write_comment(row, column, note, {"x_scale": 2, "font_size": 10})
            sheet.freeze_panes(1, 0)
            sheet.autofit()
            # In print, a sheet is ruled, one page wide, and has its header on every page.
            sheet.hide_gridlines(0)
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
    write_bytes(path, content.getvalue())


def _unused_title(workbook: Any, table: str) -> str:
    """To Excel, names that differ only in case are one."""
    taken = {sheet.name.lower() for sheet in workbook.worksheets()}
    titles = (sheet_title(table + f" {n}" * (n > 1)) for n in itertools.count(1))
    return next(title for title in titles if title.lower() not in taken)


def _write(sheet: Any, row: int, column: int, cell: Any, style: Any) -> int:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if cell is None or (isinstance(cell, int | float) and abs(cell) <= sys.float_info.max):
        return sheet.write(row, column, _Exact(cell) if isinstance(cell, float) else cell, style)
    # A sheet has no infinity or NaN, so they are text, as is any other thing of a user's.
    text = str(cell).encode(errors="backslashreplace").decode()
    # XlsxWriter takes text within these tags for its own XML, and `write` takes =1+1 for a formula.
    if text.startswith("<r>") and text.endswith("</r>"):
        return sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    return sheet.write_string(row, column, text, style)
