"""TOML, for run files and mappings."""

import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..limits import TOML_BYTES
from .json_file import check_nesting
from .text import read_text


def read_toml(path: Path) -> tuple[dict[str, Any], str]:
    """Its data and its text."""
    text = read_text(path, limit=TOML_BYTES)
    check_nesting(text, path)
    try:
        return tomllib.loads(text), text
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML. {error}.") from None
