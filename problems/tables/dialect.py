"""What a user says about how their files are written: three settings, and a mapping file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from .cells import is_blank, one_of
from .dates import ORDERS
from .numerals import COMMA, MARKS, POINT
from .spelling import canonical
from .toml_file import read_toml

MappingSource = str | PathLike[str] | Mapping[str, Any]
SHEET = "sheet"


def _encoding(cell: Any) -> str:
    try:
        "a".encode(str(cell))
    except (LookupError, ValueError):
        raise ValueError(f"unknown encoding {cell!r}. Give one such as cp1252.") from None
    return str(cell)


def _mark(cell: Any) -> str:
    return one_of("decimal mark", MARKS)({".": POINT, ",": COMMA}.get(str(cell), cell))


SETTINGS = {"encoding": _encoding, "decimal_mark": _mark, "date_order": one_of("order", ORDERS)}


@dataclass(frozen=True)
class Dialect:
    encoding: str | None = None
    decimal_mark: str | None = None
    date_order: str | None = None
    mapping: str = ""
    """Where `tables` came from."""
    tables: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By our table, the user's `sheet` and their heading for any of our columns."""
    is_for_plan: bool = False
    """A plan may be ours though its instance is not. Then its points are decimal."""

    def with_setting(self, name: str, cell: Any, place: str) -> "Dialect":
        try:
            change: dict[str, Any] = {} if is_blank(cell) else {name: SETTINGS[name](cell)}
        except ValueError as error:
            raise InputError(f"{place}, setting {name}: {error}") from None
        return replace(self, **change)

    def check_tables(self, ours: Iterable[str]) -> None:
        ours = [*ours, "settings"]
        for name in (name for name in self.tables if name not in ours):
            raise InputError(f"{self.mapping}: {unknown('table', name, ours)}")

    def headings(self, table: str, columns: list[str]) -> dict[str, str]:
        renamed = {key: text for key, text in self.tables.get(table, {}).items() if key != SHEET}
        for name in (name for name in renamed if name not in columns):
            raise InputError(
                f"{self.mapping}, [{table}]: {unknown('key', name, [SHEET, *columns])}"
            )
        return renamed


def read_mapping(source: MappingSource | None) -> tuple[Dialect, dict[str, Any]]:
    """Its tables, and the settings that stand above them."""
    if source is None:
        return Dialect(), {}
    place = "the given mapping" if isinstance(source, Mapping) else str(source)
    data = source if isinstance(source, Mapping) else read_toml(Path(source))[0]
    tables = {canonical(key): part for key, part in data.items() if isinstance(part, Mapping)}
    for table, part in tables.items():
        for key in (key for key, heading in part.items() if not isinstance(heading, str)):
            raise InputError(
                f"{place}, [{table}]: {key} must name a sheet or a column, in quotes. "
                "Settings go above the first table."
            )
    renamed = {t: {canonical(k): text for k, text in part.items()} for t, part in tables.items()}
    settings = {key: value for key, value in data.items() if not isinstance(value, Mapping)}
    return Dialect(mapping=place, tables=renamed), settings
