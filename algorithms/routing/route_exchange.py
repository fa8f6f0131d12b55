"""Two ways to make one plan out of the routes of two. A site that is on no route is allowed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.items import NONE
from ...problems.routing import Route

MATCHING_ROUNDS = 2


class Child(NamedTuple):
    """A plan that may lack some sites, with the sites around which it needs mending."""

    routes: list[Route]
    changed: Ints


def exchange_routes(
    own: list[Route], donor: list[Route], cost: Floats, size: float, rng: np.random.Generator
) -> Child | None:
    """Return the selective route exchange (Nagata and Kobayashi 2010) of about `size` sites.

    Near routes of the donor replace as many of the plan's own, which serve nearly the same sites.
    `cost` has a row and a column for each site. It is None if the plans group their sites alike.
    """
    own_route = _route_of_each_site(own, len(cost))
    donor_route = _route_of_each_site(donor, len(cost))
    own_sizes = np.array([len(route.sites) for route in own])
    donor_sizes = np.array([len(route.sites) for route in donor])
    served = np.flatnonzero((own_route != NONE) & (donor_route != NONE))
    pairs = own_route[served], donor_route[served]
    shared = np.zeros((len(own), len(donor)))
    np.add.at(shared, pairs, 1)
    differing = served[shared[pairs] < np.maximum(own_sizes[pairs[0]], donor_sizes[pairs[1]])]
    if not len(differing):
        return None

    by_distance = pairs[1][cost[rng.choice(differing), served].argsort(kind="stable")]
    nearest = by_distance[np.sort(np.unique(by_distance, return_index=True)[1])]
    count = max(int(np.searchsorted(donor_sizes[nearest].cumsum(), size)), 2)
    taken = nearest[:count]
    for _ in range(MATCHING_ROUNDS):
        dropped = (-shared[:, taken].sum(axis=1) / own_sizes).argsort(kind="stable")[:count]
        taken = (-shared[dropped].sum(axis=0) / donor_sizes).argsort(kind="stable")[:count]

    is_taken = np.isin(donor_route, taken)
    # The donor's routes come first, so that it is they that get the vehicles.
    routes = [donor[number] for number in taken]
    leaves = is_taken.tolist()
    routes += [_without(own[number], leaves) for number in np.setdiff1d(range(len(own)), dropped)]
    changed = np.flatnonzero(is_taken | np.isin(own_route, dropped))
    return Child([route for route in routes if route.sites], changed)


def independent_parts(
    own: list[Route], donor: list[Route], sites: int
) -> Iterator[tuple[list[Route], list[Route]]]:
    """Yield each smallest set of a plan's routes that some of the donor's can replace, with those.

    No site is then lost or served twice. These are the parts of a partition crossover (Whitley,
    Hains and Howe 2009).
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    own_route = _route_of_each_site(own, sites)
    donor_route = _route_of_each_site(donor, sites)
    served = (own_route != NONE) & (donor_route != NONE)
    links = own_route[served], len(own) + donor_route[served]
    routes = len(own) + len(donor)
    graph = coo_array((np.ones(served.sum()), links), shape=(routes, routes))
    count, labels = connected_components(graph, directed=False)
    parts: list[tuple[list[Route], list[Route]]] = [([], []) for _ in range(count)]
    for number, route in enumerate([*own, *donor]):
        parts[labels[number]][number >= len(own)].append(route)
    return ((old, new) for old, new in parts if old != new)


def _route_of_each_site(routes: list[Route], sites: int) -> Ints:
    numbers = np.full(sites, NONE)
    served = [site for route in routes for site in route.sites]
    numbers[served] = np.repeat(range(len(routes)), [len(route.sites) for route in routes])
    return numbers


def _without(route: Route, leaves: list[bool]) -> Route:
    if not any(leaves[site] for site in route.sites):
        return route
    stay = [pair for pair in zip(route.sites, route.trips, strict=True) if not leaves[pair[0]]]
    sites = [site for site, _ in stay]
    return Route.of(route.dock, route.vehicle, sites, [trip for _, trip in stay])
