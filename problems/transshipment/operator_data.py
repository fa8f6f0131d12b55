"""`problem.data` of transshipment. Its fields are public, so they may only be added to."""

from typing import NamedTuple

import numpy as np

from ..genome import Floats, Ints
from ..items import Near, nearest_items
from ..read_only import read_only
from .data import TransshipmentData
from .tables import Freight


class Data(NamedTuple):
    """The items are the demands, in the order of their table. Paths are numbered by demand.

    In a ruin, demands form a group if their largest shipments use the same lanes. `state.cost` is
    what a demand's shipments would cost if all trucks were full.

    Attributes:
        truck_capacity: The units that any truck carries.
        quantity: The units of each demand.
        first_path: Where each demand's paths start, cheapest first, and where the last ends.
        unit_cost: The cost of a unit on each path, without its trucks.
        lanes: The two lanes of each path. The second of a direct path is a last, free lane.
        supply: The supply that each path draws on.
        available: The units of each supply.
        truck_cost: The cost of a truck on each lane.
        near: For each demand, itself, those of its client, and those whose cheapest paths meet its.
    """

    truck_capacity: float
    quantity: Ints
    first_path: Ints
    unit_cost: Floats
    lanes: Ints
    supply: Ints
    available: Ints
    truck_cost: Floats
    near: Near


def operator_data(freight: Freight, arrays: TransshipmentData) -> Data:
    client = np.unique([name for name, _ in freight.demand], return_inverse=True)[1]
    cheapest = arrays.starts[:-1]
    lane, supply = (np.append(of, -1)[cheapest] for of in (arrays.lanes[:, 0], arrays.supply))

    def distances(rows: slice) -> Floats:
        shared = ((4.0, client), (2.0, lane), (1.0, supply))
        return np.sum([weight * (of[rows, None] != of) for weight, of in shared], axis=0)

    paths = arrays.starts, arrays.unit_cost, arrays.lanes, arrays.supply
    rest = arrays.available, arrays.truck_cost, nearest_items(len(client), distances)
    return read_only(Data(arrays.capacity, arrays.quantity, *paths, *rest))
