"""A rough view of routing as location, for choosing which sets of docks to try."""

import math

import numpy as np

from ...problems import Floats
from ...problems.network import ANYWHERE
from ...problems.routing.data import Roads
from ..network.dock_sets import Siting


def reach(roads: Roads) -> Floats:
    """Roughly what each site adds to a route from each dock: its load's share of the round trip."""
    trips, fleet = roads.round_trips(), roads.fleet
    shares = np.empty(roads.sites)
    for side in (side for side in range(2) if roads.side(side)):
        sites, vehicles = roads.side(side), fleet.of(side)
        own = trips[sites.start : sites.stop]
        capacity = np.average(fleet.capacity[vehicles], weights=fleet.number[vehicles] + 1e-9)
        shares[sites] = np.clip(roads.quantity[sites] / (capacity or 1), 1 / len(sites), 1)
        if ANYWHERE not in fleet.home[vehicles]:
            own[:, np.setdiff1d(range(trips.shape[1]), fleet.home[vehicles])] = math.inf
        if not roads.has_gaps:
            times = roads.round_trips(of_time=True)[sites]
            is_late = times > min(fleet.max_time[vehicles].max(), roads.span)
            own[is_late & ~is_late.all(axis=1, keepdims=True)] = math.inf
    trips[roads.pinned_away] = math.inf
    if roads.has_gaps:  # a site with no link to a dock may still be reached by way of others
        is_gap = (trips >= roads.no_link) & np.isfinite(trips)
        trips[is_gap] = 2 * trips[trips < roads.no_link].max(initial=1)
    return np.ascontiguousarray(trips * shares[:, None])


def siting_of(roads: Roads) -> Siting:
    pinned = frozenset(roads.pin.tolist()) - {ANYWHERE}
    has_lean = roads.suppliers > 0 and roads.span < math.inf
    return Siting(
        reach(roads),
        roads.fixed_cost,
        roads.throughput,
        roads.quantity,
        roads.suppliers,
        roads.max_open,
        math.inf,
        pinned,
        has_lean,
    )
