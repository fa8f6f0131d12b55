"""Calamine, as a program of its own, since a damaged workbook can make it abort the process.

It reads a workbook's bytes and the sheets to skip, and writes each sheet's columns.
"""

import gc
import io
import pickle
import sys
from contextlib import suppress
from operator import itemgetter
from typing import Any

MOST_MEMORY = 8 * 2**30


def sheets(content: bytes, skipped: set[str]) -> dict[str, Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    workbook, found = CalamineWorkbook.from_filelike(io.BytesIO(content)), dict[str, Any]()
    for about in workbook.sheets_metadata:
        columns = found[about.name] = []
        if about.name in skipped or about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        rows = sheet.to_python(skip_empty_area=False)
        columns += [list(map(itemgetter(n), rows)) for n in range(len(rows[0]) if rows else 0)]
        # A cell that is merged down a column stands for each of its rows.
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            if left == right < len(columns) and top < (end := min(bottom + 1, len(rows))):
                columns[left][top:end] = [columns[left][top]] * (end - top)
    return found


def xls_errors(content: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """Calamine shows an error as a blank."""
    import xlrd

    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "an error")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in xlrd.open_workbook(
            file_contents=content, logfile=sys.stderr, ragged_rows=True
        ).sheets()
    }


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    gc.disable()
    content, skipped = pickle.load(sys.stdin.buffer)
    answer = sheets(content, skipped), {} if content.startswith(b"PK") else xls_errors(content)
    pickle.dump(answer, sys.stdout.buffer)
