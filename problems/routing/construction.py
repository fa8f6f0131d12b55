"""The first decisions of a quick plan: each site's dock, an order, and the split of the horizon."""

import math

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import kernel
from ..network import ANYWHERE
from .data import Roads


def group(roads: Roads, docks: Ints) -> Ints:
    """Each site's cheapest dock that has room. Those with most to lose choose first."""
    trips = roads.round_trips()
    trips += roads.no_link * np.isin(np.arange(trips.shape[1]), docks, invert=True) * 4
    choices, dock_of = trips.argsort(axis=1), roads.pin.copy()
    regret = np.ptp(np.take_along_axis(trips, choices[:, :2], axis=1), axis=1)
    room = roads.throughput.copy()
    for side in range(2):
        sites, handled = np.array(roads.side(side), dtype=np.int64), np.zeros(len(room))
        for site in sites[np.lexsort((-regret[sites], roads.pin[sites] == ANYWHERE))].tolist():
            if dock_of[site] == ANYWHERE:
                options = choices[site, : len(docks)]
                left = room[options] - handled[options]
                fits = left >= roads.quantity[site]
                dock_of[site] = options[fits.argmax() if fits.any() else left.argmax()]
            handled[dock_of[site]] += roads.quantity[site]
        # A dock can ship only what it has picked up.
        room = np.minimum(room, handled + roads.tolerance) if len(sites) else room
    return dock_of


def time_limits(roads: Roads, dock_of: Ints, lean: float = 0.0) -> tuple[float, float]:
    """For pickups and deliveries. Each gets what it needs, and `lean` tilts the rest to pickups."""
    if not roads.suppliers > 0 or roads.span == math.inf:
        return roads.span, roads.span
    alone = roads.round_trips(of_time=True)[np.arange(roads.sites), dock_of]
    pickup, delivery = alone[: roads.suppliers].max(), alone[roads.suppliers :].max()
    limit = pickup + (roads.span - pickup - delivery) * (1 + lean) / 2
    return float(limit), float(roads.span - limit)


@kernel
def nearest_first(cost: Floats, sites: Ints) -> Ints:
    """From the first site, always on to the cheapest that is left."""
    order = sites.copy()
    for done in range(1, len(order)):
        here, best = order[done - 1], done
        for other in range(done + 1, len(order)):
            best = other if cost[here, order[other]] < cost[here, order[best]] else best
        order[done], order[best] = order[best], order[done]
    return order
