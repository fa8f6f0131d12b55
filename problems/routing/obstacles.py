"""What rules out every set of routes, as far as that can be seen without a search."""

import math
from collections.abc import Iterator

import numpy as np

from ...tables.errors import figure
from ..genome import Floats
from ..network import ANYWHERE, Network
from ..network.tables import SIDES
from .data import RoutingData


def obstacles(network: Network, data: RoutingData) -> Iterator[str]:
    yield from network.obstacles()
    # Only between points of one map can no detour be quicker than the direct leg.
    is_straight = not (network.legs.listed or data.has_gaps) and network.legs.rounding == "exact"
    longest = 0.0
    for side in (side for side in range(2) if data.side(side)):
        vehicles = [vehicle for vehicle in data.fleet.of(side) if data.fleet.number[vehicle]]
        if faults := list(_too_heavy(network, data, side, vehicles)):
            yield from faults
            continue
        quickest = _quickest(data, side, vehicles, straight=True)
        if np.isinf(quickest).any() and not is_straight:
            quickest = _quickest(data, side, vehicles, straight=False)
        limit = " within the time limit" if data.is_timed else ""
        for site in np.flatnonzero(np.isinf(quickest)).tolist():
            yield (
                f"{network.title(data.side(side)[site])} cannot be reached from a dock and back"
                f"{limit}, by any vehicle that can take it."
            )
        longest += quickest[np.isfinite(quickest)].max(initial=0)
    if longest > data.span and is_straight:
        yield (
            f"the farthest supplier and retailer take {figure(longest)} together, but the horizon "
            f"leaves {figure(round(data.span, 6))}."
        )


def _too_heavy(
    network: Network, data: RoutingData, side: int, vehicles: list[int]
) -> Iterator[str]:
    sites, number = data.side(side), data.fleet.number[vehicles]
    capacity = data.fleet.capacity[vehicles]
    stated = np.round(capacity - data.tolerance, 9)
    for site in sites if vehicles else ():
        if data.quantity[site] > capacity.max():
            yield (
                f"{network.title(site)} has {figure(data.quantity[site])}, but no "
                f"{SIDES[side]} vehicle carries over {figure(stated.max())}."
            )
    if (load := data.quantity[sites].sum()) > capacity @ number or not vehicles:
        room = figure(float(stated @ number))
        yield f"the {SIDES[side]} fleet is too small: it carries {room} of {figure(load)}."


def _quickest(data: RoutingData, side: int, vehicles: list[int], straight: bool) -> Floats:
    """The least time of any route through each site that some vehicle could drive, or infinity."""
    sites, fleet = np.array(data.side(side)), data.fleet
    if straight:
        trips = data.round_trips(of_time=True)[sites]
        trips[data.round_trips()[sites] >= data.no_link] = math.inf
    else:
        trips = _by_any_way(data, sites)
    trips[data.pinned_away[sites]] = math.inf
    quickest = np.full(len(sites), math.inf)
    for vehicle in vehicles:
        home = fleet.home[vehicle]
        time = trips.min(axis=1) if home == ANYWHERE else trips[:, home]
        can = (time <= min(fleet.max_time[vehicle], data.span)) & (
            data.quantity[sites] <= fleet.capacity[vehicle]
        )
        quickest = np.minimum(quickest, np.where(can, time, math.inf))
    return quickest


def _by_any_way(data: RoutingData, sites: np.ndarray) -> Floats:
    from scipy.sparse import csgraph

    places = np.append(sites, np.arange(data.sites, len(data.cost)))
    pairs, docks = np.ix_(places, places), np.arange(len(sites), len(places))
    times = np.where(data.cost[pairs] < data.no_link, data.time[pairs] * data.pace, math.inf)
    graph = csgraph.csgraph_from_dense(times, null_value=math.inf)
    both = csgraph.dijkstra(graph, indices=docks) + csgraph.dijkstra(graph.T, indices=docks)
    return both.T[: len(sites)] + data.service[sites, None]
