"""The default search: many short coolings, restarted from a shrinking pool of the best plans."""

import math
import threading

import numpy as np

from ...evaluators import Budget
from ...problems import InputError, Ints
from ...problems.door_assignment import DoorAssignment
from ..core.workers import work_in_threads
from ..framework.algorithm import Algorithm
from ..framework.search import Search
from ..general.exhaustive import prove_if_small
from .annealing import Annealer, Climate, Found, dense_trips
from .cp_sat.algorithm import DoorCpSat

MOST_PAIRS = 50_000_000
SHORTEST_COOLING = 300
COOLINGS_BEFORE_PROOF = 100
# Coolings grow in length and in number alike: each has this times the root of all sweeps.
LENGTH = 2.7
# The share of the budget that goes to coolings from random plans.
FOUNDING_SHARE = 0.25
# How far a restart is warmed, between cold (0) and hot (1).
REHEAT = (0.3, 0.8)
ONE_SIDE_SHARE = 0.1


class Pool:
    """The best plans so far, no two of one cost. Workers share it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.members: list[Found] = []
        self.coolings = 0

    def add(self, found: Found | None, room: int) -> None:
        with self._lock:
            self.coolings += 1
            if found and not any(math.isclose(found.cost, other.cost) for other in self.members):
                self.members = sorted([*self.members, found], key=lambda member: member.cost)
            self.members = self.members[:room]

    def draw(self, rng: np.random.Generator) -> Ints:
        members = self.members
        return members[rng.integers(len(members))].genes


class DoorAuto(Algorithm[DoorAssignment]):
    """Compiled annealing through overfull states, from an elite pool. Proves small instances."""

    name = "auto"

    prove: bool = True
    """On a small instance, give CP-SAT part of the budget to prove the best plan."""

    def check(self, problem: DoorAssignment, budget: Budget) -> None:
        if math.prod(len(segment) for segment in problem.genome.segments[:2]) > MOST_PAIRS:
            raise InputError(
                f"auto holds a number for each origin and destination, up to {MOST_PAIRS:,}. "
                "Merge sites, or choose annealing."
            )

    def run(self, search: Search[DoorAssignment]) -> None:
        problem = search.problem
        # With a single genome there is no move to spend evaluations on.
        if (self.prove or problem.genome.count == 1) and prove_if_small(search):
            return
        start = search.first_population(1)[0]
        search.evaluate(start)
        trips = dense_trips(problem)
        annealers = [
            Annealer(problem, trips, search.gate, rng) for rng in search.rng.spawn(search.workers)
        ]
        annealers[0].load(start)
        climate, pool = annealers[0].survey(), Pool()
        pool.add(annealers[0].found, room=1)
        if search.start is not None:
            _restart(annealers[0], climate, search.start, SHORTEST_COOLING)
            pool.add(annealers[0].found, room=2)
        if self.prove and DoorCpSat.may_prove(problem):
            while pool.coolings < COOLINGS_BEFORE_PROOF and search.meter.progress < 0.25:
                _add_to_pool(annealers[0], climate, pool, SHORTEST_COOLING, founders=20)
            DoorCpSat().try_to_prove(search)
        work_in_threads(search, lambda worker: _work(annealers[worker], climate, pool))


def _work(annealer: Annealer, climate: Climate, pool: Pool) -> None:
    gate = annealer.gate
    while True:
        # With no end in sight, plan as if the first quarter had just gone by.
        progress = gate.meter.progress if gate.meter.budget.has_end else FOUNDING_SHARE
        sweeps = gate.meter.evaluations / annealer.moves_in_a_sweep / max(progress, 1e-9)
        length = max(SHORTEST_COOLING, round(LENGTH * math.sqrt(sweeps)))
        _add_to_pool(annealer, climate, pool, length, founders=FOUNDING_SHARE * sweeps / length)


def _add_to_pool(
    annealer: Annealer, climate: Climate, pool: Pool, length: int, founders: float
) -> None:
    """The founders start at random. The pool then shrinks to one as the budget is spent."""
    if pool.coolings <= max(founders, 1) or not pool.members:
        annealer.load(annealer.problem.genome.sample(1, annealer.rng)[0])
        annealer.cool(*climate, length)
    else:
        _restart(annealer, climate, pool.draw(annealer.rng), length)
    pool.add(annealer.found, room=max(math.ceil(founders * (1 - annealer.gate.meter.progress)), 1))


def _restart(annealer: Annealer, climate: Climate, genes: Ints, length: int) -> None:
    """Warm a good plan part of the way up, and cool it again."""
    rng, (hot, cold) = annealer.rng, climate
    annealer.load(genes)
    if rng.random() < ONE_SIDE_SHARE:
        # Solve one side anew for the other as it stands.
        side = int(rng.integers(2))
        annealer.cool(hot, cold, length // 2, (side, side))
        return
    warmth = rng.uniform(*REHEAT)
    annealer.cool(cold * (hot / cold) ** warmth, cold, math.ceil(warmth * length))
