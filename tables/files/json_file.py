"""JSON, written with one row of a table to a line."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..limits import CELLS, NESTING, ROWS
from .atomic import write_text

_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*+"?')
_NOT_FINITE = re.compile(f"{_STRING.pattern}|Infinity|NaN")
_IN_JSON = {"Infinity": "1e999", "NaN": '"NaN"'}
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_OTHERS = bytes(set(range(256)) - set(b"[{]}"))


def check_nesting(text: str, source: object) -> None:
    def depth(text: str) -> int:
        brackets = text.encode("ascii", "ignore").translate(_STEPS, _OTHERS)
        return int(np.frombuffer(brackets, np.int8).cumsum(dtype=np.int32).max(initial=0))

    # Brackets within names do not count, but taking them out is slow and seldom matters.
    if depth(text) > NESTING.most:
        NESTING.check(depth(_STRING.sub("", text)), source)


def parse_json(text: str, source: str) -> Any:
    def refuse_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(
                f"{source}: the key {repeated!r} stands twice in one object. Keep one."
            )
        return record

    ROWS.check(text.count("{") + text.count("["), source)
    CELLS.check(text.count(","), source)
    check_nesting(text, source)
    try:
        return json.loads(text, object_pairs_hook=refuse_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: "
            f"this is not valid JSON ({error.msg}). Correct it there."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{source}: it is nested too deeply or has an endless number.") from None


def compact_json(data: Any, separators: tuple[str, str] = (",", ":")) -> str:
    """On one line. JSON has no word for infinity or NaN, but 1e999 is read back as infinite."""
    text = json.dumps(data, ensure_ascii=False, separators=separators, default=_plain)
    if "Infinity" not in text and "NaN" not in text:
        return text
    return _NOT_FINITE.sub(lambda word: _IN_JSON.get(word[0], word[0]), text)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def format_json(data: Any, indent: str = "") -> str:
    parts = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    if not any(isinstance(part, dict | list) for part in parts):
        return compact_json(data, (", ", ": "))
    inner = indent + "  "
    lines = [format_json(part, inner) for part in parts]
    opening, closing = "[]"
    if isinstance(data, dict):
        lines = [f"{format_json(key)}: {line}" for key, line in zip(data, lines, strict=True)]
        opening, closing = "{}"
    return f"{opening}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{closing}"


def write_json(path: Path, data: Any) -> None:
    write_text(path, format_json(data) + "\n")
