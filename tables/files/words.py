"""The numbers of a benchmark file, with any spacing between them."""

import itertools
from collections.abc import Callable
from typing import Any

from ..errors import InputError
from ..limits import ROWS
from ..values.cells import amount, whole


class Words:
    """Reads numbers one after another, and knows the line of each."""

    def __init__(self, text: str) -> None:
        ROWS.check(text.count("\n"), "the whole file")
        lines = text.split("\n")
        self._lines = len(lines)
        self._words = ((n, word) for n, line in enumerate(lines, 1) for word in line.split())

    def take(self, what: str, count: int, parse: Callable[[Any], Any] = amount) -> list[Any]:
        ROWS.check(count, f"first line, for the {what}")
        values = []
        for number, word in itertools.islice(self._words, count):
            try:
                values.append(parse(word))
            except ValueError as error:
                raise InputError(f"line {number}, in the {what}: {error}") from None
        if len(values) < count:
            raise InputError(
                f"line {self._lines}: the file ends after {len(values)} of the {count} {what}. "
                "Check that it is whole, and that the sizes on its first line are right."
            )
        return values

    def sizes(self, count: int) -> list[int]:
        sizes = self.take("sizes", count, whole)
        if 0 in sizes:
            raise InputError("first line: a size is 0. Each must be at least 1.")
        return sizes


def opening(text: str, lines: int) -> list[list[str]]:
    """The words of the first lines that have any."""
    rows = (line.split() for line in text[:20_000].split("\n"))
    return list(itertools.islice(itertools.chain(filter(None, rows), itertools.repeat([])), lines))
