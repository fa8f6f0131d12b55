"""Finding a table on a sheet: its header among titles, and its rows among blanks and totals."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError, at_once
from ..files.places import JoinedPlaces, Places, letters
from ..files.sheet import Sheet
from ..schema import Schema
from ..values import numerals, units
from ..values.cells import Number, is_blank, quoted
from ..values.spelling import hits, matching, split_unit
from ..values.times import Time
from . import totals
from .dialect import Part
from .remarks import Remarks, rename_or_add

TOP_ROWS = 50
"""The header is among so many rows that are not blank."""


@dataclass(frozen=True)
class Frame:
    """A table's cells under our column names, still as they were written."""

    places: Places
    cells: dict[str, Sequence[Any]]
    units: dict[str, str]
    extras: dict[str, Sequence[Any]] = field(default_factory=dict)
    """The other columns, by their own headings."""
    unfiltered: Sequence[int] = ()
    """The numbers of its sheet's rows, with those that a mapping has filtered out."""


def joined(frames: list[Frame]) -> Frame:
    """Return the rows of all, one after another. A column that a frame lacks is blank there."""
    if len(frames) == 1:
        return frames[0]
    units: dict[str, str] = {}
    for frame in frames:
        for name, unit in frame.units.items():
            if units.setdefault(name, unit) != unit:
                raise InputError(
                    f"{frame.places.sheet}: the parts of this table give {name} in different "
                    "units. Give all their headings the same one."
                )

    def stacked(parts: list[dict[str, Sequence[Any]]]) -> dict[str, Sequence[Any]]:
        blanks = [[None] * len(frame.places.rows) for frame in frames]
        pairs = list(zip(parts, blanks, strict=True))
        names = dict.fromkeys(name for part in parts for name in part)
        return {n: [cell for part, blank in pairs for cell in part.get(n, blank)] for n in names}

    places = JoinedPlaces.of([frame.places for frame in frames])
    cells = stacked([frame.cells for frame in frames])
    return Frame(places, cells, units, stacked([frame.extras for frame in frames]))


def top_rows(sheet: Sheet) -> list[int]:
    filled = (row for row in range(len(sheet.row_numbers)) if not sheet.is_blank(row))
    return list(itertools.islice(filled, 1 if sheet.form == "records" else TOP_ROWS))


def find_header(sheet: Sheet, headings: Sequence[str]) -> int:
    """The row with the most of our headings, or else the first of the fullest."""
    rows = top_rows(sheet)
    scores = {row: hits(headings, sheet.row(row)) for row in rows}
    if not any(scores.values()):
        return max(rows, key=lambda row: sum(not is_blank(cell) for cell in sheet.row(row)))
    best = max(rows, key=scores.__getitem__)
    # A header of two rows, with merged cells, has its headings in both.
    return best + (scores[best] > 1 and scores.get(best + 1) == scores[best])


def from_list(
    sheet: Sheet, header: int, schema: Schema, part: Part, claimed: list[str], remarks: Remarks
) -> Frame:
    """`claimed` are the headings that are read for other tables, and so are not ignored."""
    renamed = part.renamed
    headings = [None if is_blank(cell) else str(cell).strip() for cell in sheet.row(header)]
    index = _columns(sheet, headings, schema, renamed)
    rows = _filled_rows(sheet, header + 1, next(iter(index.values()), 0))
    extra = {n: heading for n, heading in enumerate(headings) if n not in index.values()}
    if rows and (missing := [name for name in schema.required if name not in index]):
        raise _missing(sheet, header, missing, renamed, [h for h in extra.values() if h])
    stated = {name: _unit(str(headings[n])) for name, n in index.items()}
    numeric = {c.name for c in schema.columns if isinstance(c.parse, Number | Time)} & index.keys()
    if sheet.form != "records":
        _refuse_rows_above(
            sheet, header, {name: index.get(name) for name in schema.required}, numeric
        )
        if rows and (below := _units_row(sheet.row(rows[0]), index, numeric)):
            stated |= below
            rows = rows[1:]
        rows = totals.without_foot(sheet, rows, index, numeric, schema.required, remarks)
    all_rows = _take(sheet.row_numbers, rows)
    for condition in part.where:
        cells = sheet.columns[_column_of(sheet, headings, condition.heading)]
        rows = [row for row in rows if condition.holds(cells[row])]
    elsewhere = {n for heading in claimed for n in matching(heading, headings)}
    extra = {n: heading for n, heading in extra.items() if n not in elsewhere}
    absent = [column.name for column in schema.columns if column.name not in index]
    remarks.ignore(sheet.place, "column", _extras(sheet, rows, extra, headings), absent)
    numbers = _take(sheet.row_numbers, rows)
    spots = {name: (numbers, n) for name, n in index.items()}
    own = {name: str(headings[n]) for name, n in index.items() if name in renamed}
    places = Places(sheet.place, sheet.form, numbers, spots, own)
    ours = {name: _take(sheet.columns[n], rows) for name, n in index.items()}
    theirs = {heading: _take(sheet.columns[n], rows) for n, heading in extra.items() if heading}
    return Frame(places, ours, stated, theirs, all_rows)


def _take(cells: Sequence[Any], rows: Sequence[int]) -> Sequence[Any]:
    return cells[rows.start : rows.stop] if isinstance(rows, range) else [cells[n] for n in rows]


def _columns(
    sheet: Sheet, headings: list[str | None], schema: Schema, renamed: Mapping[str, str]
) -> dict[str, int]:
    index = {
        name: found for name, theirs in renamed.items() if (found := matching(theirs, headings))
    }
    taken = {n for found in index.values() for n in found}
    left = [None if n in taken else heading for n, heading in enumerate(headings)]
    for name in (column.name for column in schema.columns):
        if found := index.get(name) or matching(name, left):
            index[name] = found
        elif name in renamed:
            raise InputError(
                f"{sheet.place}: the mapping takes {name} from the column {renamed[name]!r}, which "
                f"is missing. {rename_or_add(renamed[name], filter(None, headings))}."
            )
        if found[1:]:
            raise InputError(f"{sheet.place}: two columns are called {name!r}. Keep one.")
    return {name: found[0] for name, found in index.items()}


def _column_of(sheet: Sheet, headings: list[str | None], heading: str) -> int:
    if found := matching(heading, headings):
        return found[0]
    raise InputError(
        f"{sheet.place}: the mapping filters by the column {heading!r}, which is missing. "
        f"{rename_or_add(heading, filter(None, headings))}."
    )


def _missing(
    sheet: Sheet, header: int, names: list[str], renamed: Mapping[str, str], extra: list[str]
) -> InputError:
    row = Places("", sheet.form, sheet.row_numbers).row(header)
    where = "" if sheet.form == "records" else f" in {row}"
    return at_once(
        [
            f"{sheet.place}: the column {name!r} is missing. {rename_or_add(name, extra)}{where}, "
            "or say in a --mapping which it is."
            for name in names
        ]
    )


def _unit(heading: str) -> str:
    """In brackets, or a last word such as that of `Drive hours`."""
    words, unit = split_unit(heading)
    last = words.replace("_", " ").split()[-1:]
    return unit or next((word for word in last if units.known(word)), "")


def _filled_rows(sheet: Sheet, start: int, column: int) -> Sequence[int]:
    rows = range(start, len(sheet.row_numbers))
    cells = sheet.columns[column]
    if sheet.form == "records":
        return rows
    blanks = set(filter(is_blank, set(cells[start:])))
    empty = {n for n in rows if cells[n] in blanks and sheet.is_blank(n)} if blanks else ()
    return [n for n in rows if n not in empty] if empty else rows


def _refuse_rows_above(
    sheet: Sheet, header: int, required: Mapping[str, int | None], numeric: set[str]
) -> None:
    """Sorting can move a header down among its rows, which must not pass for titles."""
    for row in (row for row in top_rows(sheet) if row < header and len(required) > 1):
        cells = {name: None if n is None else sheet.columns[n][row] for name, n in required.items()}
        figures = [cells[name] for name in numeric & cells.keys()]
        are_numbers = (
            any(numerals.value(c, m) is not None for m in numerals.MARKS) for c in figures
        )
        if figures and all(are_numbers) and not any(map(is_blank, cells.values())):
            if str(sheet.columns[0][row]).strip().endswith(":"):
                continue  # such as "Rows:", 20
            place = Places(sheet.place, sheet.form, sheet.row_numbers)
            raise InputError(
                f"{place.at(row)}: this looks like data, but stands above the header in "
                f"{place.row(header)}. Move it below, or delete it."
            )


def _units_row(row: list[Any], index: Mapping[str, int], numeric: set[str]) -> dict[str, str]:
    given = {name: str(row[n]).strip() for name, n in index.items() if not is_blank(row[n])}
    given = {name: text for name, text in given.items() if text != "-"}
    found = {name: split_unit(text)[1] or text for name, text in given.items()}
    are_units = (
        text[0] in "([" or any(map(units.known, units.parts(text))) for text in given.values()
    )
    return found if numeric & found.keys() and all(are_units) else {}


def _extras(
    sheet: Sheet, rows: Sequence[int], extra: Mapping[int, str | None], headings: list[str | None]
) -> dict[str, list[Any]]:
    """The columns that are not ours, each with its first filled cells."""
    found = {}
    for index, heading in extra.items():
        cells = sheet.columns[index]
        filled = list(itertools.islice((n for n in rows if not is_blank(cells[n])), 20))
        if filled and sheet.form == "text" and not any(headings[index:]):
            # Such as the tail of 12,5 in a file that is separated by commas.
            raise InputError(
                f"{sheet.place}, line {sheet.row_numbers[filled[0]]}: {quoted(cells[filled[0]])} "
                "stands in a column that has no heading. Remove it, or give the column a heading."
            )
        if heading or filled:
            found[heading or letters(index)] = [cells[n] for n in filled]
    return found
