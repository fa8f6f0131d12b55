"""What the problems about doors share."""

import numpy as np

from .errors import InputError
from .genome import Floats
from .tables import Table

SIDES = ("inbound", "outbound")


def door_matrix(table: Table, column: str, inbound: list[str], outbound: list[str]) -> Floats:
    """A from-to table that must have every pair of an inbound and an outbound door."""
    matrix = np.full((len(inbound), len(outbound)), np.nan)
    starts = table.positions("from", inbound, "inbound door")
    matrix[starts, table.positions("to", outbound, "outbound door")] = table[column]
    missing = np.argwhere(np.isnan(matrix))
    if len(missing):
        start, end = missing[0]
        raise InputError(
            f"{table.place}: there is no row from {inbound[start]!r} to {outbound[end]!r}. "
            f"Add one for each inbound and outbound door ({len(missing)} missing)."
        )
    return matrix
