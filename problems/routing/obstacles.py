"""What rules out every set of routes, as far as that can be seen without a search."""

import math
from collections.abc import Iterator

import numpy as np

from ...tables.errors import figure
from ..genome import Floats
from ..network import ANYWHERE, Network
from ..network.tables import SIDES
from .data import Roads


def obstacles(network: Network, roads: Roads) -> Iterator[str]:
    yield from network.obstacles()
    # Only between points of one map can no detour be quicker than the direct leg.
    is_straight = not (network.legs.listed or roads.has_gaps) and network.legs.rounding == "exact"
    longest = 0.0
    for side in (side for side in range(2) if roads.side(side)):
        vehicles = [vehicle for vehicle in roads.fleet.of(side) if roads.fleet.number[vehicle]]
        if faults := list(_too_heavy(network, roads, side, vehicles)):
            yield from faults
            continue
        quickest = _quickest(roads, side, vehicles, straight=True)
        if np.isinf(quickest).any() and not is_straight:
            quickest = _quickest(roads, side, vehicles, straight=False)
        limit = " within the time limit" if roads.is_timed else ""
        for site in np.flatnonzero(np.isinf(quickest)).tolist():
            yield (
                f"{network.title(roads.side(side)[site])} cannot be reached from a dock and back"
                f"{limit}, by any vehicle that can take it."
            )
        longest += quickest[np.isfinite(quickest)].max(initial=0)
    if longest > roads.span and is_straight:
        yield (
            f"the farthest supplier and retailer take {figure(longest)} together, but the horizon "
            f"leaves {figure(round(roads.span, 6))}."
        )


def _too_heavy(network: Network, roads: Roads, side: int, vehicles: list[int]) -> Iterator[str]:
    sites, number = roads.side(side), roads.fleet.number[vehicles]
    capacity = roads.fleet.capacity[vehicles]
    stated = np.round(capacity - roads.tolerance, 9)
    for site in sites if vehicles else ():
        if roads.quantity[site] > capacity.max():
            yield (
                f"{network.title(site)} has {figure(roads.quantity[site])}, but no "
                f"{SIDES[side]} vehicle carries over {figure(stated.max())}."
            )
    if (load := roads.quantity[sites].sum()) > capacity @ number or not vehicles:
        room = figure(float(stated @ number))
        yield f"the {SIDES[side]} fleet is too small: it carries {room} of {figure(load)}."


def _quickest(roads: Roads, side: int, vehicles: list[int], straight: bool) -> Floats:
    """The least time of any route through each site that some vehicle could drive, or infinity."""
    sites, fleet = np.array(roads.side(side)), roads.fleet
    if straight:
        trips = roads.round_trips(of_time=True)[sites]
        trips[roads.round_trips()[sites] >= roads.no_link] = math.inf
    else:
        trips = _by_any_way(roads, sites)
    trips[roads.pinned_away[sites]] = math.inf
    quickest = np.full(len(sites), math.inf)
    for vehicle in vehicles:
        home = fleet.home[vehicle]
        time = trips.min(axis=1) if home == ANYWHERE else trips[:, home]
        can = (time <= min(fleet.max_time[vehicle], roads.span)) & (
            roads.quantity[sites] <= fleet.capacity[vehicle]
        )
        quickest = np.minimum(quickest, np.where(can, time, math.inf))
    return quickest


def _by_any_way(roads: Roads, sites: np.ndarray) -> Floats:
    from scipy.sparse import csgraph

    places = np.append(sites, np.arange(roads.sites, len(roads.cost)))
    pairs, docks = np.ix_(places, places), np.arange(len(sites), len(places))
    times = np.where(roads.cost[pairs] < roads.no_link, roads.time[pairs] * roads.pace, math.inf)
    graph = csgraph.csgraph_from_dense(times, null_value=math.inf)
    both = csgraph.dijkstra(graph, indices=docks) + csgraph.dijkstra(graph.T, indices=docks)
    return both.T[: len(sites)] + roads.service[sites, None]
