"""What the problems about doors share."""

import numpy as np

from ..tables import Column, Table, keyword
from ..tables.errors import InputError
from ..tables.limits import PAIRS
from .genome import Floats

SIDES = ("inbound", "outbound")
_SIDE_WORDS = {
    "inbound": "in i ib incoming inward inwards receiving unloading strip",
    "outbound": "out o ob outgoing outward outwards shipping loading stack",
}
SIDE = Column("side", keyword("side", _SIDE_WORDS), note="inbound or outbound.")
DOOR = Column("door", note="The door's name."), SIDE
DOOR_PAIR = (
    Column("from", among=("door",), may_be_removed=True, note="An inbound door."),
    Column("to", among=("door",), may_be_removed=True, note="An outbound door."),
)


def door_matrix(table: Table, column: str, inbound: list[str], outbound: list[str]) -> Floats:
    """A from-to table that must have every pair of an inbound and an outbound door."""
    PAIRS.check((len(inbound) + len(outbound)) ** 2, f"{table.place}, for its doors")
    matrix = np.full((len(inbound), len(outbound)), np.nan)
    starts = table.positions("from", inbound, "inbound door")
    matrix[starts, table.positions("to", outbound, "outbound door")] = table[column]
    if missing := matrix.size - len(table):
        start, end = divmod(int(np.isnan(matrix).argmax()), len(outbound))
        raise InputError(
            f"{table.place}: there is no row from {inbound[start]!r} to {outbound[end]!r}. "
            f"Add one for each inbound and outbound door ({missing} missing)."
        )
    return matrix
