"""The default search for location."""

import itertools

import numpy as np

from ...problems import INFEASIBLE, Ints
from ...problems.location import Location
from ..core.workers import work_in_threads
from ..framework.algorithm import Algorithm
from ..framework.search import Search
from ..general.exhaustive import prove_if_small
from ..network.dock_sets import Layout, Siting
from ..network.race import Contest, Trial
from .annealing import Annealer
from .cp_sat.algorithm import LocationCpSat

# Moves for each site: in a trial of a layout, and at most in one cooling.
TRIAL_MOVES, MOST_MOVES = 600, 40_000
EXACT_LAYOUTS, EXACT_UNTIL = 4, 0.85
TRIAL_WARMTH, REWARMTH = 0.8, (0.4, 1.0)


class LocationAuto(Algorithm[Location]):
    """Compiled annealing on rival sets of docks, exact solves of parts, and a proof if small."""

    name = "auto"

    prove: bool = True
    """Let CP-SAT solve parts of the best plan and, on a small instance, try to prove it."""

    def run(self, search: Search[Location]) -> None:
        problem = search.problem
        if self.prove and prove_if_small(search):
            return
        market, start = problem.market, search.first_population(1)[0]
        search.evaluate(start)
        loads = market.throughput + market.tolerance, market.quantity, market.suppliers
        limits = market.max_open, market.budget, problem.network.pinned_docks
        siting = Siting(market.leg, market.fixed_cost, *loads, *limits, is_bound=True)
        contest = Contest(siting, search.gate, search.workers, search.rng)
        workers = [Worker(search, contest, rng) for rng in search.rng.spawn(search.workers)]
        if search.start is not None:
            given = contest.used(contest.first, start[: len(market.leg)])
            contest.add(workers[0].cool(start, given, 0.3, TRIAL_MOVES, 0.05))
        contest.add(workers[0].cool(start, contest.first, 1, TRIAL_MOVES, 0.05))
        if self.prove and LocationCpSat.may_prove(problem):
            contest.explore(workers[0].try_layout, workers[0].rng, until=0.2)
            LocationCpSat().try_to_prove(search)
        work_in_threads(search, lambda worker: workers[worker].work(worker, self.prove))


class Worker:
    def __init__(
        self, search: Search[Location], contest: Contest, rng: np.random.Generator
    ) -> None:
        self.search, self.contest, self.rng = search, contest, rng
        self.annealer = Annealer(search.problem, search.gate, rng)
        self.sites = len(search.problem.market.leg)

    def work(self, number: int, solves_parts: bool) -> None:
        contest = self.contest
        gate = self.search.gate
        rng = self.rng
        left = 1 - self.search.meter.progress
        contest.explore(self.try_layout, rng, gate.meter.progress + 0.15 * left)
        for trial in (
            contest.leaders(EXACT_LAYOUTS)[number :: contest.workers] if solves_parts else ()
        ):
            if gate.meter.progress < EXACT_UNTIL and trial.score < INFEASIBLE:
                LocationCpSat().solve_a_layout(self.search, rng, trial.state)
                self._enter_the_best()
        left = 1 - gate.meter.progress
        contest.narrow(
            lambda t, share: self.cool(t.state, t.layout, 1, MOST_MOVES, share * left), number
        )
        for turn in itertools.count():
            trial = contest.leaders(int(rng.geometric(0.6)))[-1]
            contest.add(
                self.cool(trial.state, trial.layout, rng.uniform(*REWARMTH), MOST_MOVES, 0.03)
            )
            if solves_parts and turn % 2 and gate.incumbent.is_feasible:
                LocationCpSat().solve_a_part(self.search, rng)
                self._enter_the_best()

    def _enter_the_best(self) -> None:
        """CP-SAT reports to the gate, and not to the contest."""
        if best := self.search.incumbent.best:
            layout = self.contest.used(self.contest.first, best.genes[: self.sites])
            self.contest.add(Trial(best.score, layout, best.genes))

    def try_layout(self, genes: Ints, layout: Layout) -> Trial:
        return self.cool(genes, layout, TRIAL_WARMTH, TRIAL_MOVES, 0.02)

    def cool(self, genes: Ints, layout: Layout, warmth: float, moves: int, share: float) -> Trial:
        score, genes = self.annealer.cool(genes, layout.docks, warmth, moves * self.sites, share)
        return Trial(score, self.contest.used(layout, genes[: self.sites]), genes)
