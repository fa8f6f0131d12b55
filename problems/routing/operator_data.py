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

    Attributes:
        suppliers: How many of the sites are suppliers.
        sites: How many sites there are.
        cost: Of the leg between any two places. Where there is no link, more than any plan costs.
        quantity: Of each site.
        service_time: Of each site.
        capacity: Of each vehicle, which is a row of the fleet. Those for pickups come first.
        near: For each site, itself, the nearest of its own side, and then any of the other side.
        opens: The minute at which each place opens.
        closes: The minute at which it closes, or infinity.
        weight: Of each site.
        volume: Of each site.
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
    sites, is_supplier = arrays.sites, np.arange(arrays.sites) < arrays.suppliers

    def distances(rows: slice) -> Floats:
        there = arrays.cost[rows, :sites]
        legs = there if arrays.is_symmetric else np.minimum(there, arrays.cost[:sites, rows].T)
        return legs + 2 * arrays.no_link * (is_supplier[rows, None] != is_supplier)

    capacity, near = arrays.fleet.capacity - arrays.tolerance, nearest_items(sites, distances)
    quantity, weight, volume = arrays.loads.T.copy()
    released = (
        arrays.suppliers,
        sites,
        arrays.cost,
        quantity,
        arrays.places["service"][:sites].copy(),
    )
    return read_only(Data(*released, capacity, near, windows.opens, windows.closes, weight, volume))
