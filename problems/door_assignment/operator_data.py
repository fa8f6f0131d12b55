"""`problem.data` of door assignment. Its fields are public, so they may only be added to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..genome import Floats
from ..items import Near, nearest_items
from ..read_only import read_only
from .data import fitting_doors
from .tables import Terminal


class Data(NamedTuple):
    """The items are the sites: the origins, and then the destinations.

    A group is a door, with the inbound ones first. `state.cost` is a site's travel and truck cost.

    Attributes:
        origins: How many of the sites are origins.
        volume: The volume of each site.
        trips: From each origin to each destination.
        distance: From each inbound door to each outbound door.
        capacity: The volume that each door takes, or infinity. Inbound doors come first.
        near: For each site, itself and those that it trades most with or that trade as it does.
        fits: By site and door of its side: whether the site's pin and its needs allow it there.
    """

    origins: int
    volume: Floats
    trips: Floats
    distance: Floats
    capacity: Floats
    near: Near
    fits: NDArray[np.bool_]


def operator_data(terminal: Terminal) -> Data:
    inbound, outbound = terminal.sides
    flows = terminal.flows
    origins = len(inbound.sites)
    trips = np.zeros((origins, len(outbound.sites)))
    trips[flows.origin, flows.destination] = flows.trips
    partners = trips, trips.T
    lengths = [np.linalg.norm(rows, axis=1) + 1e-300 for rows in partners]

    def distances(rows: slice) -> Floats:
        """One less the cosine of two sites' trips, or across the dock the share of their trips."""
        blocks = []
        for side, first in enumerate((0, origins)):
            own = slice(max(rows.start - first, 0), max(rows.stop - first, 0))
            unit = partners[side][own] / lengths[side][own, None]
            alike = unit @ partners[side].T / lengths[side]
            blocks.append(np.hstack([unit, alike] if side else [alike, unit]))
        return 1 - np.vstack(blocks)

    volume = np.append(inbound.volume, outbound.volume)
    capacity = np.append(inbound.capacity, outbound.capacity)
    fits = np.zeros((len(volume), max(terminal.distance.shape)), dtype=bool)
    fits[:origins, : len(inbound.doors)] = fitting_doors(inbound)
    fits[origins:, : len(outbound.doors)] = fitting_doors(outbound)
    near = nearest_items(len(volume), distances)
    return read_only(Data(origins, volume, trips, terminal.distance, capacity, near, fits))
