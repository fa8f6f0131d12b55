"""Cells as a file holds them, before any problem has given them a meaning."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from .cells import is_blank


def canonical(heading: object) -> str:
    """`Truck Costs` and `truck_costs` are one heading."""
    return re.sub(r"[\s_-]+", "_", str(heading).strip().casefold())


@dataclass(frozen=True)
class Sheet:
    place: str
    """The file and the table, as an error names them."""
    columns: list[tuple[str, Sequence[Any]]]
    row_numbers: Sequence[int]

    @classmethod
    def from_grid(cls, place: str, numbered_rows: Iterable[tuple[int, Sequence[Any]]]) -> "Sheet":
        """Rows under a header, which is the first row that is not blank."""
        filled = [(number, row) for number, row in numbered_rows if not all(map(is_blank, row))]
        width = max((len(row) for _, row in filled), default=0)
        padded = ([*row, *[None] * (width - len(row))] for _, row in filled)
        columns: list[tuple[str, Sequence[Any]]] = [
            ("" if is_blank(cells[0]) else str(cells[0]), cells[1:])
            for cells in zip(*padded, strict=True)
            if not all(map(is_blank, cells))
        ]
        return cls(place, columns, [number for number, _ in filled[1:]])

    @classmethod
    def from_records(cls, place: str, records: object) -> "Sheet":
        if not isinstance(records, list):
            raise InputError(f'{place}: a table must be a list of rows, like [{{"column": 1}}].')
        for number, record in enumerate(records, 1):
            if not isinstance(record, Mapping):
                raise InputError(f'{place}, row {number}: a row must look like {{"column": 1}}.')
        headings = dict.fromkeys(heading for record in records for heading in record)
        columns: list[tuple[str, Sequence[Any]]] = [
            (heading, [record.get(heading) for record in records]) for heading in headings
        ]
        return cls(place, columns, range(1, len(records) + 1))

    def records(self) -> list[dict[str, Any]]:
        rows = range(len(self.row_numbers))
        return [{heading: cells[row] for heading, cells in self.columns} for row in rows]


@dataclass(frozen=True)
class Book:
    """Everything in one file or folder."""

    source: str
    sheets: dict[str, Sheet] = field(default_factory=dict)

    def add(self, heading: str, sheet: Sheet) -> None:
        if self.sheets.setdefault(canonical(heading), sheet) is not sheet:
            raise InputError(f"{self.source}: two tables are called {heading!r}. Keep one.")

    @classmethod
    def from_data(cls, source: str, data: object) -> "Book":
        """The JSON form. Its `problem` and `settings` become the table that a workbook has."""
        if not isinstance(data, Mapping):
            raise InputError(f'{source}: expected named tables, like {{"TABLE": [...]}}.')
        settings = data.get("settings") or {}
        if not isinstance(settings, Mapping):
            raise InputError(f'{source}: settings must look like {{"setting": 1}}.')
        if "problem" in data:
            settings = {**settings, "problem": data["problem"]}
        rows = [{"setting": key, "value": value} for key, value in settings.items()]
        book = cls(source)
        for heading, records in {**data, "settings": rows}.items():
            is_remark = heading == "problem" or isinstance(records, str | int | float | None)
            if not is_remark:
                book.add(heading, Sheet.from_records(f"{source}, table {heading}", records))
        return book
