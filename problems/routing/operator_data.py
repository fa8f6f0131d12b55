"""`problem.data` of routing. Its fields are public, so they may only be added to."""

from typing import NamedTuple

import numpy as np

from ..genome import Floats
from ..items import Near, nearest_items
from ..network.windows import Windows
from ..read_only import read_only
from .data import RoutingData


class Data(NamedTuple):
    """The items are the sites: the suppliers, and then the retailers. Docks are numbered after
    them.

    A group is a route. `state.cost` is the detour that a site causes.

    Attributes:
        suppliers: How many of the sites are suppliers.
        sites: How many sites there are.
        cost: The cost between any two places. With no link, it is more than any plan costs.
        quantity: The quantity that each site sends or receives.
        service_time: The time that a stop at each site takes.
        capacity: The capacity of each row of the fleet. Those for pickups come first.
        near: For each site, itself, the nearest of its own side, and then any of the other side.
        opens: The minute at which each place opens.
        closes: The minute at which it closes, or infinity.
        weight: The weight of each site's goods.
        volume: The volume of each site's goods.
    """

    suppliers: int
    sites: int
    cost: Floats
    quantity: Floats
    service_time: Floats
    capacity: Floats
    near: Near
    opens: Floats
    closes: Floats
    weight: Floats
    volume: Floats


def operator_data(arrays: RoutingData, windows: Windows) -> Data:
    sites = arrays.sites
    is_supplier = np.arange(sites) < arrays.suppliers

    def distances(rows: slice) -> Floats:
        there = arrays.cost[rows, :sites]
        legs = there if arrays.is_symmetric else np.minimum(there, arrays.cost[:sites, rows].T)
        return legs + 2 * arrays.no_link * (is_supplier[rows, None] != is_supplier)

    capacity = arrays.fleet.capacity - arrays.tolerance
    near = nearest_items(sites, distances)
    quantity, weight, volume = arrays.loads.T.copy()
    released = (
        arrays.suppliers,
        sites,
        arrays.cost,
        quantity,
        arrays.places["service"][:sites].copy(),
    )
    return read_only(Data(*released, capacity, near, windows.opens, windows.closes, weight, volume))
