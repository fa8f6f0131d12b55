import numpy as np

from crossdock.algorithms.network.dock_sets import DockSet, DockSets
from crossdock.problems.location.data import LocationData

DOCKS = np.array([0, 100, 1, 104, 8, 120, 60])
SITES = np.array([-2, -1, 98, 99])


def along_a_road(throughput=(4,) * 7, **rules):
    service_cost = np.abs(SITES[:, None] - DOCKS).astype(float)
    first, nothing = np.zeros(4, np.int64), np.zeros(7)
    sites = 4, np.ones(4), first, first, service_cost
    docks = np.ones(7), np.array(throughput, float), nothing, nothing
    return DockSets(LocationData(*sites, *docks, 0, 2, np.inf, 0.0), **rules)


def swapped(dock_sets):
    return [sorted(DOCKS[list(swap.docks)]) for swap in dock_sets.swaps(DockSet(frozenset({0, 1})))]


def test_a_dock_is_swapped_for_those_next_to_it_at_the_least_loss_first():
    assert swapped(along_a_road()) == [[1, 100], [0, 104], [8, 100], [0, 120]]


def test_a_pinned_dock_stays():
    assert swapped(along_a_road(pinned=frozenset({0}))) == [[0, 104], [0, 120]]


def test_a_swap_that_leaves_too_little_room_is_skipped():
    assert swapped(along_a_road((2, 2, 1, 2, 2, 1, 2))) == [[0, 104], [8, 100]]
