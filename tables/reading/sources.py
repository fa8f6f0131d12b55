"""Which sheets of a book hold a table, and which of their rows, by our names or by a mapping."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..errors import InputError, counted, listed
from ..files.places import Places
from ..files.sheet import Book, Sheet
from ..schema import Schema, Table
from ..values.spelling import hits, split_unit
from ..values.units import known
from .dialect import Part
from .frames import Frame, find_header, from_list, joined, top_rows
from .grids import from_grid
from .matrices import with_names
from .remarks import Remarks, rename_or_add


class Sources:
    """Finds the cells of each table, and notes what no table has taken.

    Attributes:
        sheets: The first sheet of each table that was found.
        used: The numbers of the book's sheets that were read.
    """

    def __init__(self, book: Book, mapped: Mapping[str, Sequence[Part]], remarks: Remarks) -> None:
        self.book = book
        self.remarks = remarks
        self.sheets: dict[str, Sheet] = {}
        self.used: set[int] = set()
        self._mapped = mapped
        self._claims: list[tuple[int | None, Part, list[str]]] = []
        self._left_out: dict[str, set[int]] = {}

    def parts(self, table: str) -> Sequence[Part]:
        """A table that the mapping does not mention has one, with our own names."""
        return self._mapped.get(table) or (Part(),)

    def has(self, table: str) -> bool:
        parts = self.parts(table)
        return any(part.rows is not None or self._find(table, part) is not None for part in parts)

    def expect(self, schemas: Sequence[Schema]) -> None:
        """Note what the mapping reads from each sheet, as one sheet may feed several tables."""
        for schema in (schema for schema in schemas if schema.name in self._mapped):
            names = [column.name for column in schema.columns]
            for part in self.parts(schema.name):
                self._claims.append((self._find(schema.name, part), part, part.headings(names)))

    def frame(self, schema: Schema, lists: Mapping[str, Table]) -> Frame | None:
        """Return a table's cells, or None if it is absent. `lists` name the sides of a matrix."""
        frames = [self._frame_of(schema, part, lists) for part in self.parts(schema.name)]
        return joined(found) if (found := [frame for frame in frames if frame]) else None

    def note_rows_left_out(self) -> None:
        for place, numbers in self._left_out.items():
            if numbers:
                self.remarks.rules.append(
                    f"{place}: no table takes {counted(len(numbers), 'row')}, as no `where` of the "
                    f"mapping fits: {listed(sorted(numbers))}."
                )

    def _find(self, table: str, part: Part) -> int | None:
        """A mapping need not name the only sheet that there is."""
        if part.rows is not None:
            return None
        found = None if part.sheet is None else self.book.find(part.sheet)
        found = self.book.find(table) if found is None else found
        is_implied = part.place and part.sheet is None and len(self.book.titles) == 1
        return 0 if found is None and is_implied else found

    def _frame_of(self, schema: Schema, part: Part, lists: Mapping[str, Table]) -> Frame | None:
        """The cells of one part, with the mapping's values and constants put in."""
        part.check_columns([column.name for column in schema.columns])
        entries = part.entries
        constants = {k: e.constant for k, e in entries.items() if e.constant is not None}
        on_sheet = tuple(column for column in schema.columns if column.name not in constants)
        if frame := self._frame_on_sheet(replace(schema, columns=on_sheet), part, lists):
            for key in entries.keys() & frame.cells.keys():
                frame.cells[key] = entries[key].translated(frame.cells[key])
            frame.cells.update(
                {k: [cell] * len(frame.places.rows) for k, cell in constants.items()}
            )
        return frame

    def _frame_on_sheet(
        self, schema: Schema, part: Part, lists: Mapping[str, Table]
    ) -> Frame | None:
        names = [column.name for column in schema.columns]
        headings = list(dict.fromkeys([*names, *part.headings(names)]))
        found = self._find(schema.name, part)
        if part.rows is not None:
            sheet = Sheet.from_records(part.place, part.rows)
        elif found is None:
            self._refuse_if_needed(schema, part)
            return None
        else:
            self.used.add(found)
            sheet = self.book.loaders[found](headings)
        if sheet.lacks_names:
            sheet = with_names(sheet, schema, lists)
        self.sheets.setdefault(schema.name, sheet)
        self.remarks.notes += sheet.notes
        if not top_rows(sheet):
            if sheet.row_numbers[1:] and sheet.form == "records":
                raise InputError(f"{sheet.place}: its rows are empty. Give them {listed(names)}.")
            return Frame(Places(sheet.place), {}, {})
        header = find_header(sheet, headings)
        is_mapped = bool(part.renamed or part.where or part.rows)
        if schema.lenient and not (is_mapped or _is_table_of(schema, sheet.row(header))):
            self.remarks.rules.append(
                f"{sheet.place}: the table is ignored, as it lacks the columns {listed(names)}."
            )
            return None
        is_list = is_mapped or hits(schema.required, sheet.row(header)) > 1
        frame = None if is_list else from_grid(sheet, schema, self.remarks)
        claimed = self._claimed(found, part)
        frame = frame or from_list(sheet, header, schema, part, claimed, self.remarks)
        left_out = set(frame.unfiltered) - set(frame.places.rows) if part.where else set()
        self._left_out[sheet.place] = left_out & self._left_out.get(sheet.place, left_out)
        title = "" if found is None else self.book.titles[found]
        if len(schema.values) == 1 and known(unit := split_unit(title)[1]):
            frame.units[schema.values[0].name] = frame.units.get(schema.values[0].name) or unit
        return frame

    def _claimed(self, sheet: int | None, part: Part) -> list[str]:
        """The headings of a sheet that a part filters by, or that other parts read."""
        others = [own for n, one, own in self._claims if n == sheet is not None and one is not part]
        return [*part.headings([]), *(heading for own in others for heading in own)]

    def _refuse_if_needed(self, schema: Schema, part: Part) -> None:
        title = part.sheet or schema.name
        if not schema.optional or schema.name in self._mapped:
            raise InputError(
                f"{self.book.source}: the table {title!r} is missing. "
                f"{rename_or_add(title, self.book.titles)} with the columns "
                f"{', '.join(schema.required)}."
            )


def _is_table_of(schema: Schema, header: list[Any]) -> bool:
    """Whether a sheet has the first of the schema's columns, or any two."""
    names = [column.name for column in schema.columns]
    return bool(hits(names[:1], header)) or hits(names, header) > 1
