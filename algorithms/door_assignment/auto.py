"""The default search: many short annealing runs, restarted from a shrinking elite."""

import math
from functools import partial

from ...evaluators import Budget
from ...problems.door_assignment import DoorAssignment
from ..core import Annealer, Candidate, Driver, Elite, Run, ShrinkingElite
from ..core.improver import Improver
from ..framework.algorithm import Algorithm
from ..framework.search import Search
from ..general.exhaustive import prove_if_small
from .annealing import DoorState, dense_trips, require_room
from .cp_sat.algorithm import DoorCpSat
from .temperatures import measure_temperatures

LEAST_SWEEPS = 300
RUNS_BEFORE_PROOF = 100
CHILD_HEAT, CHILD_SWEEPS, CHILD_SHARE = 0.9, 2000, 0.003
"""Of the run that `improve` gives a child."""
REHEAT = (0.3, 0.8)
ONE_SIDE_SHARE = 0.1
"""Of the restarts. These solve one side anew, for the other as it stands."""


class DoorAuto(Algorithm[DoorAssignment]):
    """Compiled annealing through overfull states, from an elite pool. Proves small instances."""

    name = "auto"

    prove: bool = True
    """On a small instance, give CP-SAT part of the budget to prove the best plan."""

    def check(self, problem: DoorAssignment, budget: Budget) -> None:
        require_room(problem, self.name)

    @staticmethod
    def improver(search: Search[DoorAssignment]) -> Improver:
        """The local search for `improve`."""
        require_room(search.problem, "improve")
        start, trips = search.first_population(1)[0], dense_trips(search.problem)
        search.evaluate(start)
        annealer = Annealer(DoorState(trips, search, search.rng), Elite(size=1))
        annealer.state.temperatures = measure_temperatures(annealer, start)
        return Improver(
            annealer, lambda genes: Run(Candidate(genes), CHILD_HEAT, CHILD_SWEEPS, CHILD_SHARE)
        )

    def run(self, search: Search[DoorAssignment]) -> None:
        problem = search.problem
        # With a single genome there is no move to spend evaluations on.
        if (self.prove or problem.genome.count == 1) and prove_if_small(search):
            return
        start = search.first_population(1)[0]
        search.evaluate(start)
        driver = Driver(search, partial(DoorState, dense_trips(problem)))
        temperatures = measure_temperatures(driver.first, start)
        for annealer in driver.annealers:
            annealer.state.temperatures = temperatures
        if search.start is not None:
            driver.first.run(_restart(driver.first, Candidate(search.start), LEAST_SWEEPS))
        restarts = ShrinkingElite(_restart, LEAST_SWEEPS, length_factor=2.7, random_share=0.25)
        if self.prove and DoorCpSat.may_prove(problem):
            while driver.elite.runs < RUNS_BEFORE_PROOF and search.meter.progress < 0.25:
                restarts.run_once(driver.first, LEAST_SWEEPS, random_runs=20)
            DoorCpSat().try_to_prove(search)
        driver.in_parallel(restarts)


def _restart(annealer: Annealer, start: Candidate, sweeps: int) -> Run:
    rng = annealer.rng
    if rng.random() < ONE_SIDE_SHARE:
        return Run(start, 1.0, sweeps // 2, focus=int(rng.integers(2)))
    heat = rng.uniform(*REHEAT)
    return Run(start, heat, math.ceil(heat * sweeps))
