"""The first decisions of a quick plan: each site's dock, an order, and the split of the horizon."""

import math

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import kernel
from ..network import ANYWHERE
from .data import Route, RoutingData


def group(data: RoutingData, docks: Ints) -> Ints:
    """Each site's cheapest dock that has room. Those with most to lose choose first."""
    trips = data.round_trips()
    trips += data.no_link * np.isin(np.arange(trips.shape[1]), docks, invert=True) * 4
    choices, dock_of = trips.argsort(axis=1), data.pin.copy()
    regret = np.ptp(np.take_along_axis(trips, choices[:, :2], axis=1), axis=1)
    room = data.throughput.copy()
    for side in range(2):
        sites, handled = np.array(data.side(side), dtype=np.int64), np.zeros(len(room))
        for site in sites[np.lexsort((-regret[sites], data.pin[sites] == ANYWHERE))].tolist():
            if dock_of[site] == ANYWHERE:
                options = choices[site, : len(docks)]
                left = room[options] - handled[options]
                fits = left >= data.quantity[site]
                dock_of[site] = options[fits.argmax() if fits.any() else left.argmax()]
            handled[dock_of[site]] += data.quantity[site]
        # A dock can ship only what it has picked up.
        room = np.minimum(room, handled + data.tolerance) if len(sites) else room
    return dock_of


def time_limits(data: RoutingData, dock_of: Ints, time_split: float = 0.0) -> tuple[float, float]:
    """For pickups and deliveries. Each gets what it needs, and `time_split` shares the rest."""
    if not data.suppliers > 0 or data.span == math.inf:
        return data.span, data.span
    alone = data.round_trips(of_time=True)[np.arange(data.sites), dock_of]
    pickup, delivery = alone[: data.suppliers].max(), alone[data.suppliers :].max()
    limit = pickup + (data.span - pickup - delivery) * (1 + time_split) / 2
    return float(limit), float(data.span - limit)


def time_split_for(data: RoutingData, dock_of: Ints, routes: list[Route]) -> float:
    """The `time_split` under which these routes keep their limits, if any does."""
    least, most = (time_limits(data, dock_of, split)[0] for split in (-1, 1))
    if not least < most:
        return 0.0
    longest = [0.0, 0.0]
    for route in routes:
        side = int(route.sites[0] >= data.suppliers)
        longest[side] = max(longest[side], data.measure(route)[2])
    limit = (longest[0] + data.span - longest[1]) / 2
    return float(2 * (limit - least) / (most - least) - 1)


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
