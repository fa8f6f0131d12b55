"""Sizes far above real use. Past one, a file is refused before memory is spent on it."""

from typing import NamedTuple

from .errors import InputError


class Limit(NamedTuple):
    """One size that input may not pass."""

    most: int
    what: str
    fix: str

    def check(self, count: int, place: object) -> None:
        if count > self.most:
            raise InputError(
                f"{place}: {count:,} {self.what} are beyond the limit of {self.most:,}. {self.fix}"
            )


FILE_BYTES = Limit(200_000_000, "bytes", "Split the instance.")
TOML_BYTES = Limit(1_000_000, "bytes", "Keep tables in files of their own.")
UNPACKED_BYTES = Limit(500_000_000, "bytes, when unpacked,", "Save its tables as CSV files.")
ROWS = Limit(5_000_000, "rows", "Split the instance.")
DRAWN_ROWS = Limit(ROWS.most, "possible rows", "Give smaller sizes.")
CELLS = Limit(25_000_000, "cells", "Delete the rows and columns that are not needed.")
NESTING = Limit(50, "levels of nesting", "It is nested too deeply to be tables.")
PAIRS = Limit(12_000**2, "pairs", "Split the instance, or merge places that lie together.")
LONGEST_NAME = 1000
