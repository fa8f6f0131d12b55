"""`problem.data` of truck scheduling. Its fields are public, so they may only be added to."""

from typing import NamedTuple

import numpy as np

from ..genome import Floats, Ints
from ..items import Near, nearest_items
from ..read_only import read_only
from .data import SchedulingData


class Data(NamedTuple):
    """The items are the trucks. Both trucks and doors are numbered with the inbound ones first.

    Attributes:
        inbound: How many of the trucks are inbound.
        inbound_doors: How many of the doors are.
        arrival: Of each truck, in minutes.
        available: The minute at which each door opens.
        sender: The inbound truck of each row of cargo.
        receiver: Its outbound truck.
        pallets: Its pallets.
        travel: The minutes for one pallet between any two doors.
        near: For each truck, itself and those that arrive nearest in time. Sharing cargo counts
            too.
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


def operator_data(arrays: SchedulingData) -> Data:
    def distances(rows: slice) -> Floats:
        minutes = np.abs(arrays.arrival[rows, None] - arrays.arrival) + 1
        for one, other in ((arrays.sender, arrays.receiver), (arrays.receiver, arrays.sender)):
            is_here = (rows.start <= one) & (one < rows.stop)
            minutes[one[is_here] - rows.start, other[is_here]] /= 4
        return minutes

    near = nearest_items(len(arrays.arrival), distances)
    return read_only(Data._make([*(getattr(arrays, name) for name in Data._fields[:-1]), near]))
