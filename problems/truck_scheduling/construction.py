"""First come, first served: each truck joins the door whose queue will be gone soonest."""

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import kernel
from .data import SchedulingData


def first_come(data: SchedulingData, order: Ints) -> Ints:
    """The door of each truck, when they are taken in this order."""
    travel = data.pallets * (data.across.mean() if data.across.size else 0)
    # The doors of a truck's partners are not all known yet, so it reckons with the mean travel.
    handling = data.at_the_door.copy()
    for end in (data.sender, data.receiver):
        np.add.at(handling, end, travel)
    door, ready = np.zeros(len(order), dtype=np.int64), data.arrival.copy()
    ends = _join(data, order[order < data.inbound], 0, data.inbound_doors, ready, handling, door)
    np.maximum.at(ready, data.receiver, ends[data.sender])
    outbound = order[order >= data.inbound]
    _join(data, outbound, data.inbound_doors, len(data.available), ready, handling, door)
    return door


@kernel
def _join(
    data: SchedulingData,
    trucks: Ints,
    first: int,
    last: int,
    ready: Floats,
    handling: Floats,
    door: Ints,
) -> Floats:
    """Give each of the trucks in turn the door that is free soonest, and return their ends."""
    free, ends = data.available.copy(), np.zeros(len(door))
    for truck in trucks:
        best = first
        for other in range(first, last):
            best = other if free[other] < free[best] else best
        door[truck], ends[truck] = best, max(free[best], ready[truck]) + handling[truck]
        free[best] = ends[truck]
    return ends
