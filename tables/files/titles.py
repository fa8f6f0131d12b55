"""The name under which a table is stored, where a sheet or a file cannot have its own."""

import re
import zlib

from .paths import as_path

LONGEST_TITLE = 31
"""Excel's limit."""
_RESERVED = {"history": "search_history"}
"""Excel keeps this name for its own sheet of tracked changes."""
_NOT_IN_A_SHEET = re.compile(r"[\[\]:*?/\\\x00-\x1f]|^'|'$")


def sheet_title(table: str) -> str:
    """A changed name ends in a checksum, so that no two become one and each can be found again."""
    if table and len(table) <= LONGEST_TITLE and not _NOT_IN_A_SHEET.search(table):
        return _RESERVED.get(table.lower(), table)
    checksum = f"~{zlib.crc32(table.encode(errors='replace')) % 16**4:04x}"
    return _NOT_IN_A_SHEET.sub("_", table)[: LONGEST_TITLE - len(checksum)] + checksum


def file_stem(table: str) -> str:
    return as_path(sheet_title(table) if re.search(r"[/\\\x00]|^\.|^.{200}", table) else table)
