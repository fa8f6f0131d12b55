"""The default search for transshipment: annealing runs, with CP-SAT on parts of the best plan."""

import itertools
import math
from functools import partial

from ...problems import Ints
from ...problems.transshipment import Transshipment
from ..core import Annealer, Candidate, Driver, Elite, Reheat, Run, from_incumbent
from ..core.improver import Improver
from ..framework.algorithm import Algorithm
from ..framework.improving import LocalSearch
from ..framework.search import Search
from .annealing import PROFILES, Profile, TransshipmentState
from .bound import lower_bound
from .cp_sat.algorithm import WORK_FOR_A_PART, TransshipmentCpSat
from .ranking import SimulatedRanking

FIRST_MOVES, MOST_MOVES = 1500, 500_000
"""For each demand: in the first run, and at most in any."""
MOVES_FOR_EACH_PAIR = 600
"""Of demands, in a full run. A small instance gains more from many short runs."""
CHILD_HEAT, CHILD_MOVES, CHILD_SHARE = 1.0, 5000, 0.01
"""Of the run that `improve` gives a child. The moves are for each demand."""
FULL_RUNS, REHEATS = 3, 12
"""Each full run settles on its own trucks, and the best of three varies less than one long run."""


class TransshipmentAuto(Algorithm[Transshipment]):
    """Compiled annealing of shipments and trucks, exact solves of parts, and a proof if small."""

    name = "auto"

    prove: bool = True
    """Let CP-SAT solve parts of the best plan and, on a small instance, try to prove it."""

    @staticmethod
    def improver(search: Search[Transshipment]) -> LocalSearch:
        """The local search for `improve`."""
        problem = search.problem
        if problem.genome.count == 1:
            return lambda genomes: None
        state = TransshipmentState(None, search, search.rng)
        moves = CHILD_MOVES * len(state.index.open_demands)

        def start(genes: Ints) -> Run:
            problem.repair(
                genes[None]
            )  # the moves keep to the supplies, but cannot get back within them
            return Run(
                Candidate(genes, PROFILES[search.rng.integers(len(PROFILES))]),
                CHILD_HEAT,
                moves,
                CHILD_SHARE,
            )

        return Improver(Annealer(state, Elite(size=1)), start, final_heat=0.6)

    def run(self, search: Search[Transshipment]) -> None:
        anneal_shipments(search, TransshipmentState, self.prove)


def anneal_shipments(
    search: Search[Transshipment], state_type: type[TransshipmentState], prove: bool
) -> None:
    """With `prove`, CP-SAT helps."""
    problem = search.problem
    start = problem.cheapest_genes() if search.start is None else search.start
    ranking = SimulatedRanking(search, problem) if problem.noisy else None
    if ranking:
        ranking.add(start, math.inf)
    else:
        search.evaluate(start)
        search.proof.raise_bound(lower_bound(problem))
    if problem.genome.count == 1:
        if not ranking:
            search.proof.complete()
        return
    is_exact = prove and not ranking and TransshipmentCpSat.can_hold(problem)
    driver = Driver(search, partial(state_type, ranking), Elite(size=1))
    demands = len(driver.first.state.index.open_demands)
    heat = 1.0 if search.start is None else 0.3
    _run_on_best(driver.first, PROFILES[0], heat, FIRST_MOVES * demands, 0.02)
    if is_exact and TransshipmentCpSat.may_prove(problem):
        TransshipmentCpSat().try_to_prove(search)
    solves_parts = is_exact and TransshipmentCpSat().spare_work(search) >= 10 * WORK_FOR_A_PART
    moves = min(MOVES_FOR_EACH_PAIR * demands, MOST_MOVES) * demands
    driver.in_parallel(partial(_cycle, moves, solves_parts))


def _cycle(moves: int, solves_parts: bool, annealer: Annealer) -> None:
    """Full runs and then reheats: first on the profile that wins a short trial, then on any."""

    def solve_a_part(*_: object) -> None:
        if solves_parts:
            TransshipmentCpSat().solve_a_part(annealer.search, annealer.rng)

    best = min(PROFILES, key=lambda one: _run_on_best(annealer, one, 1.0, moves // 10, 0.04))
    for turn in itertools.count():
        start = from_incumbent(PROFILES[annealer.rng.integers(len(PROFILES))] if turn else best)
        Reheat(start, (1.0, 1.0), moves, 0.18, FULL_RUNS)(annealer)
        Reheat(start, (0.5, 0.85), moves // 4, 0.03, REHEATS, after_each=solve_a_part)(annealer)


def _run_on_best(
    annealer: Annealer, profile: Profile, heat: float, moves: int, share: float
) -> float:
    found = annealer.run(Run(from_incumbent(profile)(annealer, 0), heat, moves, share))
    return found.score if found else math.inf
