"""A workbook with one sheet for each table."""

import io
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError
from .atomic import replacing
from .csv_folder import Grid
from .sheet import Book, Sheet

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def read_workbook(path: Path) -> Book:
    from python_calamine import CalamineError, CalamineWorkbook

    book = Book(str(path))
    try:
        with CalamineWorkbook.from_path(path) as workbook:
            for title in workbook.sheet_names:
                rows = workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)
                book.add(title, Sheet.from_grid(f"{path}, sheet {title}", enumerate(rows, 1)))
    except (CalamineError, OSError) as error:
        raise InputError(f"{path}: not a readable workbook ({error}). Save it again.") from None
    return book


def write_workbook(path: Path, grids: Mapping[str, Grid]) -> None:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for title, grid in grids.items():
            sheet = workbook.add_worksheet(title)
            for row, cells in enumerate(grid):
                for column, cell in enumerate(cells):
                    # `write` would turn text like =1+1 into a formula.
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    if write(row, column, cell, None if row else bold):
                        raise InputError(f"{path}: {title} is too large for a sheet. Use JSON.")
            sheet.freeze_panes(1, 0)
            sheet.autofit()
            # In print, a sheet is ruled, one page wide, and has its header on every page.
            sheet.hide_gridlines(0)
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
    with replacing(path) as draft:
        draft.write_bytes(content.getvalue())
