"""Plans that trade routes."""

import itertools

import numpy as np
import pytest

import crossdock
from crossdock.algorithms.routing import memetic
from crossdock.algorithms.routing.route_exchange import exchange_routes, independent_parts
from crossdock.problems.routing import Route

SITES = 24


def random_plan(rng, sites=range(SITES), skipped=0):
    order = rng.permutation(sites)[skipped:]
    cuts = np.sort(rng.choice(range(1, len(order)), len(order) // 4, replace=False))
    return [Route(0, 0, part.tolist()) for part in np.split(order, cuts)]


def served(routes):
    return sorted(site for route in routes for site in route.sites)


@pytest.mark.parametrize("seed", range(20))
def test_a_child_serves_no_site_twice_and_names_each_that_it_lost(seed):
    rng = np.random.default_rng(seed)
    own = random_plan(rng, skipped=seed % 3)
    donor = random_plan(rng, skipped=seed % 2)
    child = exchange_routes(own, donor, rng.random((SITES, SITES)), 8, rng)
    sites = served(child.routes)
    assert len(set(sites)) == len(sites)
    assert set(served(own)) - set(sites) <= set(child.changed)
    assert child.routes[0] in donor


def test_plans_that_group_their_sites_alike_have_no_child():
    rng = np.random.default_rng(1)
    own = random_plan(rng)
    backwards = [route._replace(sites=route.sites[::-1]) for route in own[::-1]]
    assert exchange_routes(own, backwards, rng.random((SITES, SITES)), 8, rng) is None


@pytest.mark.parametrize("seed", range(5))
def test_the_parts_make_every_whole_plan_that_the_routes_of_two_can(seed):
    rng = np.random.default_rng(seed)
    areas = range(6), range(6, 12), range(12, 17)
    own, donor = ([r for area in areas for r in random_plan(rng, area)] for _ in range(2))

    def as_set(routes):
        return frozenset(tuple(route.sites) for route in routes)

    subsets = (itertools.compress(own + donor, bits) for bits in np.ndindex((2,) * 12))
    by_brute_force = {as_set(some) for some in map(list, subsets) if served(some) == served(own)}
    plans = [own]
    for old, new in independent_parts(own, donor, 17):
        plans += [[route for route in plan if route not in old] + new for plan in plans]
    assert set(map(as_set, plans)) == by_brute_force


@pytest.mark.parametrize("example", ["region", "delivery-day", "van-rounds"])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_population_keeps_every_rule_and_its_budget(example, workers, monkeypatch):
    monkeypatch.setattr(memetic, "FEWEST_SITES", 1)
    monkeypatch.setattr(memetic, "FEWEST_ROUTES", 1)
    monkeypatch.setattr(memetic, "STEPS_FOR_ONE_PLAN", 0.1)
    children = []
    monkeypatch.setattr(
        memetic, "exchange_routes", lambda *given: children.append(1) or exchange_routes(*given)
    )
    result = crossdock.solve(f"example:{example}", evaluations=40_000, workers=workers, prove=False)
    assert children
    assert (result.status, result.evaluations, result.notes) == ("feasible", 40_000, [])
