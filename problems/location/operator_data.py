"""`problem.data` of location. Its fields are public, so they may only be added to."""

from typing import NamedTuple

import numpy as np

from ..genome import Floats, Ints
from ..items import Near, nearest_items
from ..read_only import read_only
from .data import LocationData


class Data(NamedTuple):
    """The items are the sites: the suppliers, and then the retailers.

    Attributes:
        suppliers: How many of the sites are suppliers.
        quantity: Of each site.
        earliest: Each site's first period, counted from 0.
        latest: Each site's last period.
        leg: The cost by site and dock. Infinite where the site cannot use the dock.
        fixed_cost: Of each dock.
        throughput: Of each dock.
        holding_cost: Of each dock, for a unit and a period.
        storage: Of each dock.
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
