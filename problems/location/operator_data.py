"""`problem.data` of location. Its fields are public, so they may only be added to."""

from typing import NamedTuple

import numpy as np

from ..genome import Floats, Ints
from ..items import Near, nearest_items
from ..read_only import read_only
from .data import LocationData


class Data(NamedTuple):
    """The items are the sites: the suppliers, and then the retailers.

    A group is a dock. `state.cost` is that of a site's leg.

    Attributes:
        suppliers: How many of the sites are suppliers.
        quantity: The quantity that each site sends or receives.
        earliest: Each site's first period, counted from 0.
        latest: Each site's last period.
        leg: The cost by site and dock. Infinite where the site cannot use the dock.
        fixed_cost: The cost of opening each dock.
        throughput: The most that each dock can receive, and ship.
        holding_cost: The cost of holding a unit for a period at each dock.
        storage: The most stock that each dock can hold.
        near: For each site, itself and those whose legs to the docks cost most nearly the same.
    """

    suppliers: int
    quantity: Floats
    earliest: Ints
    latest: Ints
    leg: Floats
    fixed_cost: Floats
    throughput: Floats
    holding_cost: Floats
    storage: Floats
    near: Near


def operator_data(arrays: LocationData) -> Data:
    legs = np.minimum(arrays.leg, 2 * arrays.leg[np.isfinite(arrays.leg)].max(initial=1))
    squares = (legs**2).sum(axis=1)
    near = nearest_items(len(legs), lambda rows: squares - 2 * legs[rows] @ legs.T)
    return read_only(Data._make([*(getattr(arrays, name) for name in Data._fields[:-1]), near]))
