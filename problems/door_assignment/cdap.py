"""The text format of the public cross-dock door assignment instances (Guignard et al. 2012).

It is numbers with any spacing: the counts of origins, inbound doors, outbound doors and
destinations; the trips; the distances; and then volumes and capacities, inbound first.
"""

import itertools
from typing import Any

import numpy as np

from ..errors import InputError
from ..problem import Format
from ..tables import amount, whole
from .generator import instance_from_arrays


def _recognises(text: str) -> bool:
    first_line = text.lstrip().partition("\n")[0].split()
    return len(first_line) >= 4 and all(word.isdigit() for word in first_line[:4])


def _parse(text: str) -> dict[str, Any]:
    lines = text.split("\n")
    words = ((number, word) for number, line in enumerate(lines, 1) for word in line.split())

    def take(what: str, count: int, parse: Any = amount) -> list[Any]:
        values = []
        for number, word in itertools.islice(words, min(count, len(text))):
            try:
                values.append(parse(word))
            except ValueError as error:
                raise InputError(f"line {number}, in the {what}: {error}") from None
        if len(values) < count:
            raise InputError(
                f"line {len(lines)}: the file ends after {len(values)} of the {count} {what}. "
                "Check that it is whole, and that the sizes on its first line are right."
            )
        return values

    origins, inbound, outbound, destinations = sizes = take("sizes", 4, whole)
    if 0 in sizes:
        raise InputError("first line: a size is 0. Each must be at least 1.")
    trips = np.reshape(take("trips", origins * destinations), (origins, destinations))
    distance = np.reshape(take("distances", inbound * outbound), (inbound, outbound))
    supply, room_in = take("origin volumes", origins), take("inbound capacities", inbound)
    demand = take("destination volumes", destinations)
    room_out = take("outbound capacities", outbound)
    # Some published files go on with stray numbers, which mean nothing.
    return instance_from_arrays(trips, distance, (supply, demand), (room_in, room_out))


FORMAT = Format("cdap", _recognises, _parse)
