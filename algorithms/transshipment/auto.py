"""The default search for transshipment."""

import itertools
import math

import numpy as np

from ...problems.transshipment import Transshipment
from ..core.workers import work_in_threads
from ..framework.algorithm import Algorithm
from ..framework.search import Search
from .annealing import STARTS, Annealer, Start
from .bound import lower_bound
from .cp_sat.algorithm import WORK_FOR_A_PART, TransshipmentCpSat
from .ranking import Final

# Moves for each demand: in a first look, and at most in one cooling.
FIRST_MOVES, MOST_MOVES = 1500, 500_000
MOVES_PER_PAIR = 600
"""Of demands, in one cooling. A small instance gains more from many short ones."""
COOLINGS, COOLING_SHARE = 3, 0.18
"""Each settles on trucks of its own, and the best of three varies less than one long cooling."""
REWARMTH, REWARMINGS, REWARMING_SHARE = (0.5, 0.85), 12, 0.03
LAST_COOLING_ENDS = 0.98
"""Under random demand, so that its plan can still be simulated."""


class TransshipmentAuto(Algorithm[Transshipment]):
    """Compiled annealing of shipments and trucks, exact solves of parts, and a proof if small."""

    name = "auto"

    prove: bool = True
    """Let CP-SAT solve parts of the best plan and, on a small instance, try to prove it."""

    def run(self, search: Search[Transshipment]) -> None:
        problem, gate = search.problem, search.gate
        start = problem.cheapest_genes() if search.start is None else search.start
        final = Final(search, problem) if problem.noisy else None
        if final:
            final.enter(start, math.inf)
        else:
            search.evaluate(start)
            gate.proof.raise_bound(lower_bound(problem))
        if problem.genome.count == 1:
            if not final:
                gate.proof.complete()
            return
        is_exact = self.prove and not final and TransshipmentCpSat.can_hold(problem)
        workers = [Worker(search, final, rng) for rng in search.rng.spawn(search.workers)]
        workers[0].cool(STARTS[0], 1 if search.start is None else 0.3, FIRST_MOVES, 0.02)
        if is_exact and TransshipmentCpSat.may_prove(problem):
            TransshipmentCpSat().try_to_prove(search)
        work_in_threads(search, lambda worker: workers[worker].work(is_exact))


class Worker:
    def __init__(
        self, search: Search[Transshipment], final: Final | None, rng: np.random.Generator
    ) -> None:
        self.search, self.gate, self.final, self.rng = search, search.gate, final, rng
        self.annealer = Annealer(search.problem, search.gate, rng)

    def work(self, solves_parts: bool) -> None:
        exact, rng = TransshipmentCpSat(), self.rng
        solves_parts = solves_parts and exact.spare_work(self.search) >= 10 * WORK_FOR_A_PART
        moves = min(MOVES_PER_PAIR * len(self.annealer.choices.open_demands), MOST_MOVES)
        likeliest = min(STARTS, key=lambda start: self.cool(start, 1, moves // 10, 0.04))
        for turn in itertools.count():
            start = STARTS[rng.integers(len(STARTS))] if turn else likeliest
            for _ in range(COOLINGS):
                self.cool(start, 1, moves, COOLING_SHARE)
            for _ in range(REWARMINGS):
                self.cool(start, rng.uniform(*REWARMTH), moves // 4, REWARMING_SHARE)
                if solves_parts:
                    exact.solve_a_part(self.search, rng)

    def cool(self, start: Start, warmth: float, moves: int, share: float) -> float:
        gate = self.gate
        assert gate.incumbent.best is not None
        share = min(share, LAST_COOLING_ENDS - gate.meter.progress) if self.final else share
        for last in self.annealer.cool(gate.incumbent.best.genes, start, warmth, moves, share):
            if not self.final:
                gate.incumbent.cost_and_add(last.genes)
        if self.final:
            self.final.enter(last.genes, last.cost)
        return last.cost
