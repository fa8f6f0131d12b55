"""A first mapping for an export that cannot be read, guessed from its headings."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ..tables import Book, Column, Schema
from ..tables.errors import InputError
from ..tables.reading.frames import find_header, top_rows
from ..tables.values.cells import OneOf, as_written
from ..tables.values.spelling import fold, split_unit, squeezed
from .problem import Problem

SYNONYMS = {
    "truck": "trip trailer vehicle lorry load appointment plate",
    "arrival": "eta arrives arrive slot",
    "due": "cutoff deadline departure etd",
    "departs": "cutoff departure etd",
    "side": "direction type kind",
    "door": "gate bay dock",
    "from": "inbound origin source supplier",
    "to": "outbound destination target customer store",
    "pallets": "quantity qty units",
    "trips": "pallets quantity qty",
    "quantity": "pallets qty demand units cases parcels",
    "extra_time": "duration minutes handling",
    "service_time": "duration service",
    "retailer": "store customer client shop stop name",
    "supplier": "vendor shipper",
    "dock": "depot warehouse hub dc",
    "vehicle": "truck van",
    "shipment": "order consignment",
    "request": "order consignment",
    "latitude": "lat",
    "longitude": "lon lng long",
    "opens": "open",
    "closes": "close",
}
"""The words that exports have for our columns."""
LEAST_LIKENESS = 0.75
PINS = ("door", "dock", "truck", "start", "end")
"""An optional column of these would bind the plan, so only its very name is taken for it."""
MOST_VALUES = 8

Columns = dict[str, list[str | None]]
"""The cells of a sheet, by heading."""


class _Match(NamedTuple):
    """How well one sheet would serve as one table."""

    score: float
    title: str
    headings: dict[str, str]
    """By our column."""


def first_mapping(book: Book, models: Sequence[type[Problem]]) -> str | None:
    """Return TOML for whichever of the models fits best, or None if no mapping could help."""
    sheets = dict(_sheets(book))
    if not sheets:
        return None
    matches = {model: _matches(model, sheets) for model in models}
    # The later models know more of a working day, and so win a tie.
    model = max(reversed(models), key=lambda one: _merit(one, matches[one]))
    if all(_is_ours(s, matches[model].get(s.name)) for s in model.tables if not s.optional):
        return None
    lines = [
        "# A first guess from the headings. Check every line, and fill in those with a ?.",
        f"problem = {_quoted(model.name)}    # for another, give convert its --problem",
    ]
    has_cargo = "cargo" in matches[model]
    for setting in model.settings:
        if not setting.optional or (has_cargo and setting.name.endswith("load_time")):
            lines.append(f"# {setting.name} = ?    # {setting.note}")
    for schema in model.tables:
        if match := matches[model].get(schema.name):
            lines += ["", *_mapped(schema, match, sheets[match.title])]
        elif not schema.optional:
            cells = ", ".join(f"{name} = ?" for name in schema.required)
            lines += ["", f"[{schema.name}]", "rows = [", f"    # {{ {cells} }},", "]"]
    lines += ["", *(f"# {_quoted(t)} has {', '.join(map(_quoted, c))}." for t, c in sheets.items())]
    return "\n".join(lines)


def _is_ours(schema: Schema, match: _Match | None) -> bool:
    """Return whether a table has our own name, and our own headings for all that it needs."""
    if match is None or squeezed(match.title) != squeezed(schema.name):
        return False
    return all(_likeness(name, match.headings.get(name, "")) == 1 for name in schema.required)


def _sheets(book: Book) -> Iterator[tuple[str, Columns]]:
    for title, load in zip(book.titles, book.loaders, strict=True):
        with suppress(InputError):  # reading has said what is wrong with it
            sheet = load(())
            if top_rows(sheet) and squeezed(title) != "settings":
                header = find_header(sheet, ())
                columns = ([as_written(cell) for cell in cells[header:]] for cells in sheet.columns)
                yield title, {heading: cells for heading, *cells in columns if heading}


def _matches(model: type[Problem], sheets: dict[str, Columns]) -> dict[str, _Match]:
    """Return the best sheet for each table. An optional table must find all that it needs."""
    found: dict[str, _Match] = {}
    for schema in model.tables:
        each = (_match(schema, title, columns) for title, columns in sheets.items())
        match = max(each, key=lambda one: one.score)
        has = [name in match.headings for name in schema.required]
        is_named = _likeness(schema.name, match.title) >= LEAST_LIKENESS
        is_enough = all(has) if schema.optional else 2 * sum(has) > len(has)
        # Any two columns of names could pass for a table of pairs, but only for one.
        taken = (other.headings.items() for other in found.values() if other.title == match.title)
        is_repeat = any(len(set(match.headings.items()) & set(pairs)) > 1 for pairs in taken)
        if is_named or (is_enough and not is_repeat):
            found[schema.name] = match
    return found


def _match(schema: Schema, title: str, columns: Columns) -> _Match:
    """Pair the likeliest column and heading first."""
    pairs = [
        (_likeness(column.name, heading, _may_be_guessed(column)), not column.optional, n, heading)
        for n, column in enumerate(schema.columns)
        for heading in columns
    ]
    headings: dict[str, str] = {}
    score = 2.0 * (_likeness(schema.name, title) >= LEAST_LIKENESS)
    for likeness, is_required, number, heading in sorted(pairs, key=lambda p: (-p[1], -p[0])):
        name = schema.columns[number].name
        if likeness >= LEAST_LIKENESS and name not in headings and heading not in headings.values():
            headings[name] = heading
            score += likeness * (1 if is_required else 0.5)
    return _Match(score, title, headings)


def _may_be_guessed(column: Column) -> bool:
    return not (column.optional and column.name in PINS)


def _likeness(name: str, heading: str, may_be_guessed: bool = True) -> float:
    """From 0 to 1. Our own word counts above a synonym, and a whole heading above one word."""
    text = split_unit(heading)[0]
    whole = squeezed(text)
    if whole == squeezed(name) or not may_be_guessed:
        return float(whole == squeezed(name))
    words = re.findall(r"[^\W_]+", fold(text))
    synonyms = SYNONYMS.get(name, "").split()
    return max(
        0.95 * (whole in synonyms),
        0.9 * (name in words),
        0.8 * any(word in synonyms for word in words),
        0.9 * difflib.SequenceMatcher(None, squeezed(name), whole).ratio(),
    )


def _merit(model: type[Problem], matches: dict[str, _Match]) -> float:
    """The headings that a model explains, less a little if it needs further tables."""
    explained = {(one.title, h) for one in matches.values() for h in one.headings.values()}
    lacking = any(not schema.optional and schema.name not in matches for schema in model.tables)
    return len(explained) - 0.6 * lacking


def _mapped(schema: Schema, match: _Match, columns: Columns) -> Iterator[str]:
    yield f"[{schema.name}]"
    yield f"sheet = {_quoted(match.title)}"
    keys = [columns[match.headings[name]] for name in schema.key if name in match.headings]
    rows = list(zip(*keys, strict=True))
    if len(set(rows)) < len(rows) and not any(column.total for column in schema.columns):
        yield "distinct = true"
    for column in schema.columns:
        if (heading := match.headings.get(column.name)) is None:
            yield from [f"# {column.name} = ?    # {column.note}"] * (not column.optional)
        elif strange := _unreadable(column, columns[heading])[:MOST_VALUES]:
            values = ", ".join(f'{_quoted(value)} = "?"' for value in strange)
            entry = f"{{ column = {_quoted(heading)}, values = {{ {values} }} }}"
            yield f"{column.name} = {entry}    # {column.note}"
        else:
            yield f"{column.name} = {_quoted(heading)}"


def _unreadable(column: Column, cells: Iterable[str | None]) -> list[str]:
    """Return the values that a column of keywords does not know."""
    strange = []
    for cell in dict.fromkeys(filter(None, cells)) if isinstance(column.parse, OneOf) else ():
        try:
            column.parse(cell)
        except ValueError:
            strange.append(cell)
    return strange


def _quoted(text: Any) -> str:
    """JSON's strings are TOML's too."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
