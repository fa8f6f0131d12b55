"""The 0-1 knapsack problem, for Lagrangian bounds: depth-first search (Horowitz and Sahni 1974)."""

from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper

CORE_SIZE, CORE_ROOMS = 30, 3
"""Rows are dropped while there are more, and those that stay would fill the room so many times."""


class Knapsack(NamedTuple):
    """Room to work in. A caller fills in the first rows of `item`, `profit` and `weight`."""

    item: Ints
    profit: Floats
    """Above 0."""
    weight: Floats
    taken: Floats
    """The answer, from 0 to 1 for each row. Packing sorts the rows."""
    path: Ints

    @classmethod
    def of_size(cls, size: int) -> "Knapsack":
        item, path = np.zeros((2, size + 1), np.int64)
        profit, weight, taken = np.zeros((3, size + 1))
        return cls(item, profit, weight, taken, path)


@helper
def pack(knapsack: Knapsack, count: int, room: float, most_steps: int) -> float:
    """The most profit from the first `count` rows that fits the room.

    If `most_steps` do not prove it, the answer is that of the linear relaxation, which is no less.
    With many rows it may be a little more than the most, too.
    """
    item, profit, weight = knapsack.item, knapsack.profit, knapsack.weight
    taken, path = knapsack.taken, knapsack.path
    total = load = 0.0
    for row in range(count):
        total, load, taken[row] = total + profit[row], load + weight[row], 1.0
    if load <= room:
        return total
    count, least_ratio = _keep_core(knapsack, count, room, total, load)
    gap, for_room = count, least_ratio * room
    while gap > 1:  # Shell sort, by falling profit for each unit of weight
        gap = gap * 3 // 7 if gap > 4 else 1
        for row in range(gap, count):
            own, own_profit, own_weight, to = item[row], profit[row], weight[row], row
            while to >= gap and profit[to - gap] * own_weight < own_profit * weight[to - gap]:
                item[to], profit[to], weight[to] = (
                    item[to - gap],
                    profit[to - gap],
                    weight[to - gap],
                )
                to -= gap
            item[to], profit[to], weight[to] = own, own_profit, own_weight

    best, total, left, row, depth, steps = -1.0, 0.0, room, 0, 0, 0
    while steps < most_steps:
        end, gain, free = row, 0.0, left
        while end < count and weight[end] <= free:
            gain, free, end = gain + profit[end], free - weight[end], end + 1
        steps += 1 + end - row
        if total + gain + (free * profit[end] / weight[end] if end < count else 0.0) > best:
            for chosen in range(row, end):
                path[depth], depth = chosen, depth + 1
            total, left, row = total + gain, free, end + 1
            if row < count:
                continue
            if total > best:
                best = total
                for chosen in range(count):
                    taken[chosen] = 0.0
                for level in range(depth):
                    taken[path[level]] = 1.0
        if not depth:
            return for_room + best
        depth -= 1
        total, left, row = total - profit[path[depth]], left + weight[path[depth]], path[depth] + 1

    total = 0.0
    for row in range(count):
        taken[row] = 1.0 if weight[row] <= room else room / weight[row]
        total, room = total + taken[row] * profit[row], max(room - weight[row], 0.0)
    return for_room + total


@helper
def _keep_core(
    knapsack: Knapsack, count: int, room: float, total: float, load: float
) -> tuple[int, float]:
    """Of very many rows, keep only the best for their weight (Balas and Zemel 1980).

    The others could earn at most the returned ratio for each unit of room. It is taken off the
    profits of those that stay, and to be paid for all the room. Returns how many stay, and it.
    """
    item, profit, weight, least_ratio = knapsack.item, knapsack.profit, knapsack.weight, 0.0
    while count > CORE_SIZE:
        ratio, kept, total, load = total / load, 0, 0.0, 0.0
        for row in range(np.uint64(count)):
            is_better = profit[row] > ratio * weight[row]
            total, load = total + is_better * profit[row], load + is_better * weight[row]
        if load <= CORE_ROOMS * room:
            break
        for row in range(np.uint64(count)):
            to, knapsack.taken[row] = np.uint64(kept), 0.0
            kept += profit[row] > ratio * weight[row]
            item[to], profit[to], weight[to] = item[row], profit[row], weight[row]
        if kept == count:
            break
        count, least_ratio = kept, ratio
    for row in range(count):
        profit[row] -= least_ratio * weight[row]
    return count, least_ratio
