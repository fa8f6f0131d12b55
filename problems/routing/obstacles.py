"""What rules out every set of routes, as far as that can be seen without a search."""

import math
from collections.abc import Iterator

import numpy as np

from ..errors import figure
from ..genome import Floats
from ..network import ANYWHERE, Network
from ..network.tables import SIDES
from .roads import Roads


def obstacles(network: Network, roads: Roads) -> Iterator[str]:
    yield from network.obstacles()
    pinned = np.unique(roads.pin[roads.pin != ANYWHERE])
    if len(pinned) > roads.max_open:
        yield f"sites are pinned to {len(pinned)} docks, but max_open is {roads.max_open}."
    longest = 0.0
    for side in (side for side in range(2) if roads.side(side)):
        sites, fleet = roads.side(side), roads.fleet
        vehicles = [vehicle for vehicle in fleet.of(side) if fleet.number[vehicle]]
        load, room = (
            roads.quantity[sites].sum(),
            float(fleet.capacity[vehicles] @ fleet.number[vehicles]),
        )
        heavy = [
            site
            for site in sites
            if roads.quantity[site] > fleet.capacity[vehicles].max(initial=-1)
        ]
        if vehicles and heavy:
            most = figure(round(fleet.capacity[vehicles].max() - roads.tolerance, 9))
            for site in heavy:
                yield (
                    f"{network.title(site)} has {figure(roads.quantity[site])}, but no "
                    f"{SIDES[side]} vehicle carries over {most}."
                )
        elif load > room or not vehicles:
            room -= roads.tolerance * fleet.number[vehicles].sum()
            yield (
                f"the {SIDES[side]} fleet is too small: it carries {figure(round(room, 9))} of "
                f"{figure(load)}."
            )
        else:
            quickest = _quickest(roads, side, vehicles, straight=True)
            if quickest.max() > roads.span / 2 or np.isinf(quickest).any():
                quickest = _quickest(roads, side, vehicles, straight=_is_straight(network))
            for site in np.flatnonzero(np.isinf(quickest)).tolist():
                limit = " within the time limit" if roads.is_timed else ""
                yield (
                    f"{network.title(sites[site])} cannot be reached from a dock and back{limit}, "
                    "by any vehicle that can take it."
                )
            longest += quickest[np.isfinite(quickest)].max(initial=0)
    if longest > roads.span and _is_straight(network):
        yield (
            f"the farthest supplier and retailer take {figure(longest)} together, but the horizon "
            f"leaves {figure(round(roads.span, 6))}."
        )


def _is_straight(network: Network) -> bool:
    """Whether no detour can be quicker than the direct leg."""
    return not network.legs.listed and network.legs.rounding == "exact"


def _quickest(roads: Roads, side: int, vehicles: list[int], straight: bool) -> Floats:
    """The least time of any route through each site that some vehicle could drive, or infinity."""
    sites, fleet = np.array(roads.side(side)), roads.fleet
    if straight:
        trips = roads.round_trips(of_time=True)[sites]
        trips[roads.round_trips()[sites] >= roads.no_link] = math.inf
    else:
        trips = _by_any_way(roads, sites)
    docks = np.arange(trips.shape[1])
    trips[(roads.pin[sites, None] != ANYWHERE) & (roads.pin[sites, None] != docks)] = math.inf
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
