"""A bound that takes no solver, and so holds for instances of any size."""

import numpy as np

from ...problems import Floats
from ...problems.transshipment import Transshipment
from ...problems.transshipment.tables import FULL


def lower_bound(problem: Transshipment) -> float:
    """Each unit takes its cheapest path, as if supply had no limit, and pays a share of a truck."""
    data = problem.arrays
    if not len(data.demand):
        return 0.0
    served, lanes = np.flatnonzero(np.diff(data.starts)), len(data.leg)
    clients = {client: number for number, client in enumerate(problem.freight.clients)}
    client = np.array([clients[name] for name, _ in problem.freight.demand])

    def by_unit(fullest: Floats) -> Floats:
        price = data.unit_cost + (data.truck_cost / fullest)[data.lanes].sum(axis=1)
        least = np.minimum.reduceat(price, data.starts[served]) * data.quantity[served]
        return np.bincount(client[served], least, len(clients)).astype(float)

    # Either: a truck is no fuller than all that could use its lane.
    wanted = np.bincount(data.lanes.ravel(), data.quantity[data.demand].repeat(2), lanes)
    thin = np.clip(wanted.astype(float), min(1, data.capacity), data.capacity)
    # Or: the trucks into a client have spare room, which is paid for on its cheapest lane at best.
    is_last = np.zeros(lanes, dtype=bool)
    last = np.where(data.lanes[:, 1] < lanes - 1, data.lanes[:, 1], data.lanes[:, 0])
    is_last[last] = True
    cheapest = np.full(len(clients), data.truck_cost.max())
    np.minimum.at(cheapest, client[data.demand], data.truck_cost[last])
    trucks = np.bincount(client, data.quantity) / data.capacity
    spare = (np.ceil(trucks * FULL) - trucks) * cheapest
    with_spare = by_unit(np.where(is_last, data.capacity, thin)) + spare
    return float(np.maximum(by_unit(thin), with_spare).sum()) * FULL
