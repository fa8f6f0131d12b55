"""What a user says about how their files are written: three settings, and a mapping file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..files.toml_file import read_toml
from ..values.cells import is_blank, name, one_of
from ..values.dates import ORDERS
from ..values.numerals import COMMA, MARKS, POINT
from ..values.spelling import canonical, fold

MappingSource = str | PathLike[str] | Mapping[str, Any]
SHEET = "sheet"
PART_KEYS = (SHEET, "where", "distinct", "rows")
ENTRY_KEYS = ("column", "values", "constant")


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
class Entry:
    """What a mapping says of one column."""

    heading: str | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    """Our value for each of the user's."""
    constant: Any = None
    """The value of every row, for a column that the user's sheet lacks."""

    def translated(self, cells: Sequence[Any]) -> Sequence[Any]:
        return [self.values.get(_as_key(cell), cell) for cell in cells] if self.values else cells


@dataclass(frozen=True)
class Condition:
    """What a row must have under one of the user's headings, or with `is_negated` must not."""

    heading: str
    values: frozenset[str]
    is_negated: bool

    def holds(self, cell: Any) -> bool:
        return (_as_key(cell) in self.values) != self.is_negated


@dataclass(frozen=True)
class Part:
    """What a mapping says of one source of a table's rows."""

    place: str = ""
    sheet: str | None = None
    entries: Mapping[str, Entry] = field(default_factory=dict)
    """By our column."""
    where: tuple[Condition, ...] = ()
    is_distinct: bool = False
    """Whether rows that repeat a key are one row."""
    rows: list[Any] | None = None
    """The rows, if they are written in the mapping itself."""

    @property
    def renamed(self) -> dict[str, str]:
        return {key: entry.heading for key, entry in self.entries.items() if entry.heading}

    def check_columns(self, columns: list[str]) -> None:
        for key in (key for key in self.entries if key not in columns):
            raise InputError(f"{self.place}: {unknown('key', key, [*PART_KEYS, *columns])}")

    def headings(self, columns: list[str]) -> list[str]:
        """Return all that it reads from its sheet, for a table with these columns."""
        renamed = self.renamed
        own = (renamed.get(name, name) for name in columns)
        return [*own, *(condition.heading for condition in self.where)]


@dataclass(frozen=True)
class Dialect:
    """How the user's files are written: their encoding, marks, headings and spellings."""

    encoding: str | None = None
    decimal_mark: str | None = None
    date_order: str | None = None
    mapping: str = ""
    """Where `tables` came from."""
    tables: Mapping[str, Sequence[Part]] = field(default_factory=dict)
    """By our table, where the mapping says that its rows come from."""
    is_for_plan: bool = False
    """A plan may be ours though its instance is not. Then its points are decimal."""

    def with_setting(self, key: str, cell: Any, place: str) -> "Dialect":
        try:
            change: dict[str, Any] = {} if is_blank(cell) else {key: SETTINGS[key](cell)}
        except ValueError as error:
            raise InputError(f"{place}, setting {key}: {error}") from None
        return replace(self, **change)

    def check_tables(self, ours: Iterable[str]) -> None:
        ours = [*ours, "settings"]
        for table in (table for table in self.tables if table not in ours):
            raise InputError(f"{self.mapping}: {unknown('table', table, ours)}")


def read_mapping(source: MappingSource | None) -> tuple[Dialect, dict[str, Any]]:
    """Its tables, and the settings that stand above them."""
    if source is None:
        return Dialect(), {}
    place = "the given mapping" if isinstance(source, Mapping) else str(source)
    data = source if isinstance(source, Mapping) else read_toml(Path(source))[0]
    tables = {}
    settings = {}
    for key, given in data.items():
        parts = [given] if isinstance(given, Mapping) else given
        if isinstance(parts, list) and parts and all(isinstance(one, Mapping) for one in parts):
            tables[canonical(key)] = [_part(f"{place}, [{canonical(key)}]", one) for one in parts]
        else:
            settings[key] = given
    return Dialect(mapping=place, tables=tables), settings


def _part(place: str, given: Mapping[str, Any]) -> Part:
    """A user's problem may have a column called `rows`, so the kind of a value says what it is."""
    left = {canonical(key): value for key, value in given.items()}
    rows = left.pop("rows") if isinstance(left.get("rows"), list) else None
    is_distinct = isinstance(left.get("distinct"), bool) and left.pop("distinct")
    where: Any = {}
    if isinstance(left.get("where"), Mapping) and not left["where"].keys() <= set(ENTRY_KEYS):
        where = left.pop("where")
    if rows is not None and (SHEET in left or where):
        raise InputError(f"{place}: it has its own rows, so it takes no sheet and no where.")
    entries = {key: _entry(place, key, value) for key, value in left.items()}
    sheet = entries.pop(SHEET, Entry()).heading
    conditions = tuple(_condition(place, heading, wanted) for heading, wanted in where.items())
    return Part(place, sheet, entries, conditions, is_distinct, rows)


def _condition(place: str, heading: str, wanted: Any) -> Condition:
    is_negated = isinstance(wanted, Mapping) and list(wanted) == ["not"]
    wanted = wanted["not"] if is_negated else wanted
    values = wanted if isinstance(wanted, list) else [wanted]
    if any(isinstance(value, Mapping | list) for value in values):
        raise InputError(
            f'{place}, where: give {heading} a value, a list of values, or {{ not = "value" }}.'
        )
    return Condition(heading, frozenset(map(_as_key, values)), is_negated)


def _entry(place: str, key: str, given: Any) -> Entry:
    if isinstance(given, str):
        return Entry(given)
    if not isinstance(given, Mapping) or canonical(key) == SHEET:
        raise InputError(
            f"{place}: {key} must name a sheet or a column, in quotes. Settings go above the first "
            f"table, and one value for every row is written {key} = {{ constant = … }}."
        )
    for part in (part for part in given if part not in ENTRY_KEYS):
        raise InputError(f"{place}, {key}: {unknown('key', part, ENTRY_KEYS)}")
    heading = given.get("column")
    values = given.get("values", {})
    constant = given.get("constant")
    is_sound = isinstance(heading, str | None) and isinstance(values, Mapping)
    if not is_sound or (constant is not None and len(given) > 1):
        raise InputError(
            f'{place}, {key}: give either a constant, or a column = "Heading" and '
            'values = { theirs = "ours" }.'
        )
    return Entry(heading, {_as_key(theirs): ours for theirs, ours in values.items()}, constant)


def _as_key(cell: Any) -> str:
    """As names are compared, so that 1 and 1.0 are one, and so are `In` and `IN`."""
    try:
        return "" if is_blank(cell) else fold(name(cell))
    except ValueError:
        return fold(str(cell))
