"""A problem and operators under Numba, as a user would write them."""

from typing import NamedTuple

import numba
import numpy as np

import crossdock


class Cities(NamedTuple):
    distance: np.ndarray
    near: np.ndarray


@numba.njit
def tour_length(genes, data):
    length = 0.0
    for place in range(len(genes)):
        length += data.distance[genes[place - 1], genes[place]]
    return length


class Ring(crossdock.Problem):
    """Cities on a circle, so that the best tour is known: it goes round."""

    name = "ring"
    compiled_cost = tour_length

    def __init__(self, cities=12):
        angles = np.random.default_rng(1).permutation(cities) * 2 * np.pi / cities
        points = np.column_stack([np.cos(angles), np.sin(angles)])
        distance = np.linalg.norm(points[:, None] - points, axis=2)
        self.data = Cities(distance, distance.argsort(axis=1))
        self.optimum = 2 * cities * np.sin(np.pi / cities)
        self.genome = crossdock.Genome(crossdock.Permutation(cities))

    def decode(self, genes):
        return {"stops": [{"city": city} for city in genes.tolist()]}

    def check(self, plan):
        order = [row["city"] for row in plan["stops"]]
        length = self.data.distance[order, np.roll(order, 1)].sum()
        return crossdock.Solution({"cost": float(length)}, [], plan)

    def groups(self, genes):
        return [genes.tolist()]

    def reinsert(self, genes, items, rng):
        tour, distance = [city for city in genes.tolist() if city not in items], self.data.distance
        for city in items.tolist():
            before = np.roll(tour, 1).astype(int)
            added = distance[before, city] + distance[city, tour] - distance[before, tour]
            tour.insert(int(added.argmin()) if tour else 0, city)
        return tour


@crossdock.ruin
@numba.njit
def radial(state, rng, size=10):
    return state.data.near[int(rng.random() * len(state.group)), :size]
