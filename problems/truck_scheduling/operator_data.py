"""`problem.data` of truck scheduling. Its fields are public, so they may only be added to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..genome import Floats, Ints
from ..items import Near, nearest_items
from ..read_only import read_only
from .data import SchedulingData, ShiftData


class Data(NamedTuple):
    """The items are the trucks. Both trucks and doors are numbered with the inbound ones first.

    A group is a door's queue. `state.cost` is a truck's time at the dock.

    Attributes:
        inbound: How many of the trucks are inbound.
        inbound_doors: How many of the doors are. Those for both sides come next.
        arrival: The minute at which each truck arrives.
        available: The minute at which each door opens.
        sender: The inbound truck of each row of cargo.
        receiver: Its outbound truck.
        pallets: Its pallets.
        travel: The minutes for one pallet between any two doors.
        near: For each truck, itself and those that arrive nearest in time. Sharing cargo counts
            too.
        due: The minute by which each truck should end. Infinite if it has none.
        priority: What a late minute of each truck counts as.
        fits: By truck and door: whether its side, its needs and its pin allow it there.
    """

    inbound: int
    inbound_doors: int
    arrival: Floats
    available: Floats
    sender: Ints
    receiver: Ints
    pallets: Floats
    travel: Floats
    near: Near
    due: Floats
    priority: Floats
    fits: NDArray[np.bool_]


def operator_data(arrays: SchedulingData, shift: ShiftData) -> Data:
    def distances(rows: slice) -> Floats:
        minutes = np.abs(arrays.arrival[rows, None] - arrays.arrival) + 1
        for one, other in ((arrays.sender, arrays.receiver), (arrays.receiver, arrays.sender)):
            is_here = (rows.start <= one) & (one < rows.stop)
            minutes[one[is_here] - rows.start, other[is_here]] /= 4
        return minutes

    near = nearest_items(len(arrays.arrival), distances)
    shared = {name: getattr(arrays, name) for name in Data._fields if name in arrays._fields}
    due = shift.trucks["due"].copy()
    priority = shift.trucks["priority"].copy()
    return read_only(Data(**shared, near=near, due=due, priority=priority, fits=shift.fits))
