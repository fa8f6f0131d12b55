"""The rules on open docks, and a cost estimate that finds the sets which are worth a run."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.kernels.compiling import kernel

TIME_SPLITS = (-1, 1)
PRICE_ROUNDS = 30
# The rough search ends after so many steps for each dock, or so many looks at a site and a dock.
STEPS_FOR_EACH_DOCK, MOST_LOOKS = 150, 4e8
ROUGH_TEMPERATURES = (0.01, 0.001)
STEPS_IN_A_RUN = 500
SWAPS_FOR_EACH_DOCK = 2


class DockSet(NamedTuple):
    """What a run on location or routing keeps fixed."""

    docks: frozenset[int]
    time_split: float = 0.0
    """How the spare part of a horizon is split, from -1 (all to deliveries) to 1."""


@dataclass(frozen=True)
class DockSets:
    """The rules on open docks, and a rough cost for each set of them."""

    service_cost: Floats
    """Roughly what it costs to serve each site from each dock."""
    fixed_cost: Floats
    throughput: Floats
    quantity: Floats
    suppliers: int
    max_open: int
    budget: float = math.inf
    pinned: frozenset[int] = frozenset()
    has_time_split: bool = False
    is_bound: bool = False
    """Whether no plan on a set of docks costs less than its rough cost."""
    estimates: dict[frozenset[int], tuple[float, float]] = field(default_factory=dict)

    @cached_property
    def load(self) -> float:
        return max(self.quantity[: self.suppliers].sum(), self.quantity[self.suppliers :].sum())

    @cached_property
    def always(self) -> frozenset[int]:
        """The docks that are needed, or that cost nothing to keep."""
        is_free = (self.fixed_cost == 0) & (self.max_open >= len(self.fixed_cost))
        return self.pinned.union(np.flatnonzero(is_free).tolist())

    @property
    def has_choice(self) -> bool:
        return self.has_time_split or len(self.always) < len(self.fixed_cost) > 1

    def estimate(self, docks: frozenset[int]) -> tuple[float, float]:
        """How far the set is from being allowed, and its rough cost."""
        if docks not in self.estimates:
            chosen = np.array(sorted(docks))
            cost, faults = _lagrangian_bound(
                self.service_cost, self.quantity, self.suppliers, self.throughput, chosen
            )
            fixed = self.fixed_cost[chosen].sum()
            violation = float(faults + max(len(chosen) - self.max_open, 0))
            violation += max(1 - self.throughput[chosen].sum() / self.load, 0) if self.load else 0
            violation += 1 - self.budget / fixed if fixed > self.budget else 0
            self.estimates[docks] = round(float(violation), 9), float(fixed + cost)
        return self.estimates[docks]

    def shortlist(self, rng: np.random.Generator, has_time: Callable[[], bool]) -> list[DockSet]:
        """Anneal on the rough cost, and return the sets that it met, best first."""
        current = self._thinned()
        rounds = PRICE_ROUNDS / 3 if self.throughput.min() < self.load else 1
        steps = min(
            STEPS_FOR_EACH_DOCK * len(self.fixed_cost),
            MOST_LOOKS / 3 / rounds / len(self.service_cost) / len(current),
        )
        self.estimate(current)
        for step in range(int(steps) * (len(self.always) < len(self.fixed_cost))):
            if not has_time():
                break
            hot, cold = ROUGH_TEMPERATURES
            temperature = hot * (cold / hot) ** (step / STEPS_IN_A_RUN % 1)
            other, (violation, cost) = self._changed(current, rng), self.estimate(current)
            if self.estimate(other) <= (
                violation,
                cost * (1 + temperature * rng.standard_exponential()),
            ):
                current = other
        return [DockSet(docks) for docks in sorted(self.estimates, key=self.estimate)]

    def _thinned(self) -> frozenset[int]:
        """The drop heuristic: close the dock that is missed least, while that pays or is needed."""
        docks, always = np.arange(len(self.fixed_cost)), self.always
        service_cost = np.minimum(self.service_cost, 1e30)
        while len(docks) > 1:
            two = np.partition(service_cost[:, docks], 1, axis=1)
            loss = np.bincount(
                service_cost[:, docks].argmin(axis=1), two[:, 1] - two[:, 0], len(docks)
            )
            missed = loss - self.fixed_cost[docks]
            room = [self.throughput[np.delete(docks, n)].sum() for n in range(len(docks))]
            order = [
                n for n in np.lexsort((missed, np.less(room, self.load))) if docks[n] not in always
            ]
            must = len(docks) > self.max_open or self.fixed_cost[docks].sum() > self.budget
            if not order or not (must or (missed[order[0]] < 0 and room[order[0]] >= self.load)):
                break
            docks = np.delete(docks, order[0])
        return frozenset(docks.tolist())

    def neighbour(self, dock_set: DockSet, rng: np.random.Generator) -> DockSet:
        """The best of a few random changes. With many, the estimate's errors would decide."""
        time_split = dock_set.time_split
        if self.has_time_split and rng.random() < (
            0.3 if len(self.always) < len(self.fixed_cost) else 1
        ):
            return dock_set._replace(
                time_split=round(float(np.clip(time_split + rng.normal(0, 0.4), *TIME_SPLITS)), 1)
            )
        allowed: list[tuple[tuple[float, float], frozenset[int]]] = []
        faults, wanted = self.estimate(dock_set.docks)[0], rng.choice([1, 2, 4, 8])
        for _ in range(5 * wanted + 10):
            docks = self._changed(dock_set.docks, rng)
            if len(allowed) < wanted and (estimate := self.estimate(docks))[0] <= faults:
                allowed.append((estimate, docks))
            if len(allowed) == wanted:
                break
        return (
            DockSet(min(allowed, key=lambda pair: pair[0])[1], time_split) if allowed else dock_set
        )

    def swaps(self, dock_set: DockSet) -> Iterator[DockSet]:
        """Swap a dock for a closed one that could take over its sites, at the least loss first."""
        docks = np.array(sorted(dock_set.docks))
        closed = np.setdiff1d(np.arange(len(self.fixed_cost)), docks)
        nearest, options = docks[self.service_cost[:, docks].argmin(axis=1)], []
        for dock in sorted(dock_set.docks - self.always):
            cost = (
                np.minimum(self.service_cost[nearest == dock], 1e30).sum(axis=0) + self.fixed_cost
            )
            for other in closed[cost[closed].argsort()[:SWAPS_FOR_EACH_DOCK]].tolist():
                options.append((cost[other] - cost[dock], dock_set.docks - {dock} | {other}))
        for _, swap in sorted(options, key=lambda pair: pair[0]):
            if self.estimate(swap)[0] <= self.estimate(dock_set.docks)[0]:
                yield dock_set._replace(docks=swap)

    def in_use(self, dock_set: DockSet, docks: Ints) -> DockSet:
        """The set without the docks that a plan has no use for. `docks` are those that it uses."""
        return dock_set._replace(docks=self.always.union(docks.tolist()) or dock_set.docks)

    def _changed(self, docks: frozenset[int], rng: np.random.Generator) -> frozenset[int]:
        """Open a dock, close one, or both; and sometimes do so again."""
        for _ in range(rng.geometric(0.7)):
            closed = sorted(set(range(len(self.fixed_cost))) - docks)
            spare = sorted(docks - self.always)
            way = rng.random()
            if closed and way < 0.75:
                docks |= {closed[rng.integers(len(closed))]}
            if spare and way > 0.25 and len(docks) > 1:
                docks -= {spare[rng.integers(len(spare))]}
        return docks


@kernel
def _lagrangian_bound(
    service_cost: Floats, quantity: Floats, suppliers: int, room: Floats, docks: Ints
) -> tuple[float, int]:
    """What the sites would cost if they could be split among the docks, and how many reach none.

    It is a Lagrangian bound: each full dock charges a price for each unit, on each side.
    """
    price, was_full = np.zeros((2, len(docks))), np.zeros((2, len(docks)))
    step, best, unreached = np.ones((2, len(docks))), 0.0, 0
    for turn in range(PRICE_ROUNDS):
        load, total, unreached = np.zeros((2, len(docks))), 0.0, 0
        for site in range(len(service_cost)):
            side, least, chosen = np.uint64(site >= suppliers), np.inf, np.uint64(0)
            for n in range(np.uint64(len(docks))):
                cost = service_cost[site, np.uint64(docks[n])] + price[side, n] * quantity[site]
                least, chosen = (cost, n) if cost < least else (least, chosen)  # type: ignore[assignment]
            total, unreached = (
                (total + least, unreached) if least < np.inf else (total, unreached + 1)
            )
            load[side, chosen] += quantity[site]
        unit, is_settled = total / (quantity.sum() + 1e-300) / 4, True
        for half in range(2):
            for n in range(len(docks)):
                is_full = 1.0 if load[half, n] > room[docks[n]] else -1.0
                if is_full > 0 or price[half, n]:
                    total, is_settled = total - price[half, n] * room[docks[n]], False
                    # A step grows while it keeps its direction, and halves when it turns.
                    step[half, n] *= 0.5 if is_full * was_full[half, n] < 0 else 1.2
                    price[half, n] = max(price[half, n] + is_full * step[half, n] * unit, 0.0)
                    was_full[half, n] = is_full
        best = max(best, total) if turn else total
        if is_settled:
            break
    return best, unreached
