"""First come, first served: each truck joins the door whose queue will be gone soonest."""

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import kernel
from .data import Yard


def first_come(yard: Yard, order: Ints) -> Ints:
    """The door of each truck, when they are taken in this order."""
    travel = yard.pallets * (yard.across.mean() if yard.across.size else 0)
    # The doors of a truck's partners are not all known yet, so it reckons with the mean travel.
    handling = yard.at_the_door.copy()
    for end in (yard.sender, yard.receiver):
        np.add.at(handling, end, travel)
    door, ready = np.zeros(len(order), dtype=np.int64), yard.arrival.copy()
    ends = _join(yard, order[order < yard.inbound], 0, yard.inbound_doors, ready, handling, door)
    np.maximum.at(ready, yard.receiver, ends[yard.sender])
    outbound = order[order >= yard.inbound]
    _join(yard, outbound, yard.inbound_doors, len(yard.available), ready, handling, door)
    return door


@kernel
def _join(
    yard: Yard, trucks: Ints, first: int, last: int, ready: Floats, handling: Floats, door: Ints
) -> Floats:
    free, ends = yard.available.copy(), np.zeros(len(door))
    for truck in trucks:
        best = first
        for other in range(first, last):
            best = other if free[other] < free[best] else best
        door[truck], ends[truck] = best, max(free[best], ready[truck]) + handling[truck]
        free[best] = ends[truck]
    return ends
