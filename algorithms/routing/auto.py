"""The default search for routing: ruin and recreate, on a race of dock sets."""

from functools import partial

import numpy as np

from ...problems import INFEASIBLE
from ...problems.routing import Routing
from ...problems.terms.problem import terms_of
from ..core import Candidate, Driver, Elite, Reheat, Run, from_elite
from ..core.local_search import ChildRun
from ..core.model_search import ModelSearch, OpenLoop
from ..framework.search import Search
from ..network.race import DockSetRace
from .annealing import Prepared, RoutingState
from .cp_sat.algorithm import RoutingCpSat
from .day.annealing import DayAnnealing
from .decomposition import DecomposedAnnealer, areas_for
from .dock_sets import dock_sets_of
from .memetic import MemeticSearch
from .under_noise import search_under_noise

TRIAL_SITES = 300
"""The trial of a dock set ruins around so many sites near its changes."""
TRIAL_STEPS = 25
"""The steps of a trial, for each of those sites."""
TRIAL_HEAT = 0.8
STEPS_FOR_EACH_PAIR = 30
"""The steps of a full run, for each pair of sites."""


class RoutingAuto(OpenLoop[Routing], ModelSearch[Routing]):
    """Compiled ruin and recreate under annealing, on rival sets of docks. Proves small cases."""

    child_run = ChildRun(heat=0.9, steps_for_each_item=200, share=0.01, final_heat=0.1, drop=0.2)
    default_ruin = "strings"
    default_evaluator = "scba"

    prove: bool = True
    """On a small instance, give CP-SAT part of the budget to prove the best plan."""

    @staticmethod
    def new_state(search: Search[Routing]) -> RoutingState:
        prepared = Prepared(search.problem, dock_sets_of(search.problem))
        return _state_type(search.problem)(prepared, search, search.rng)

    @staticmethod
    def run_lns(search: Search[Routing]) -> None:
        RoutingAuto.run_auto(search, prove=False)

    @staticmethod
    def run_auto(search: Search[Routing], prove: bool) -> None:
        if search.problem.noisy:
            search_under_noise(search, partial(race_docks, prove=False), _polish)
        else:
            race_docks(search, prove)


def _state_type(problem: Routing) -> type[RoutingState]:
    return DayAnnealing if problem.day else RoutingState


def _steps_of_a_full_run(problem: Routing) -> int:
    return STEPS_FOR_EACH_PAIR * problem.arrays.sites**2 + 500


def race_docks(search: Search[Routing], prove: bool) -> None:
    """Anneal on rival sets of docks. With `prove`, CP-SAT gets a turn on a small instance."""
    # An operator names sites by the problem's numbers, and may name any of them.
    has_operators = bool(search.breeder.operators)
    problem = search.problem
    meter = search.meter
    sites = problem.arrays.sites
    race = DockSetRace(search, dock_sets := dock_sets_of(problem))
    start = problem.quick_plan(np.array(sorted(race.favourite.docks)), search.rng)
    search.evaluate(start)
    prepared = Prepared(problem, dock_sets, renumber=not has_operators)
    driver = Driver(search, partial(_state_type(problem), prepared), race.elite)
    if search.start is not None:
        driver.first.run(Run(prepared.candidate(search.start), 0.2, TRIAL_STEPS * sites, 0.05))
    share = (0.12 if dock_sets.has_choice else 0.01) / search.workers
    firsts = [Candidate(problem.routes(start), docks) for docks in race.first_sets()]
    began = meter.progress, meter.evaluations
    driver.divide([Run(first, TRIAL_HEAT, TRIAL_STEPS * sites, share) for first in firsts])
    pace = meter.pace_since(*began)
    explore = partial(race.explore, trial=partial(_trial, prepared))
    if prove and RoutingCpSat.may_prove(problem):
        explore(driver.first, share=0.05)
        RoutingCpSat().try_to_prove(search)
    longest = _steps_of_a_full_run(problem)
    # With no end in sight, runs start short and double.
    steps = longest if meter.budget.has_end else min(100 * sites, longest)
    budget_left = 1 - meter.progress
    driver.in_parallel(partial(explore, share=0.3))
    race.narrow(driver, 0.9, steps, budget_left, 2 * TRIAL_STEPS * sites / meter.pace_since(0, 0))
    # Only where there is time for many runs do the runners-up get more.
    start_from = from_elite(0.6, leader_runs=3)
    reheat = Reheat(start_from, (0.7, 1.0), longest, first_heat=1.0, first_steps=steps)
    leader = race.elite.leaders(1)[0]
    memetic = MemeticSearch(driver, pace)
    if not has_operators and memetic.pays():
        memetic.run()
    elif (
        not (has_operators or terms_of(problem))
        and problem.arrays.must_be_served.all()
        and leader.score < INFEASIBLE
        and areas_for(leader.plan, search.workers) > 1
    ):
        reheat(DecomposedAnnealer(driver))
    else:
        driver.in_parallel(reheat)


def _polish(search: Search[Routing], heat: float) -> None:
    """Reheat the start on its own docks, run after run."""
    problem = search.problem
    prepared = Prepared(problem, dock_sets_of(problem), renumber=False)
    driver = Driver(search, partial(_state_type(problem), prepared), Elite(size=1))
    driver.elite.add(prepared.candidate(search.start)._replace(score=search.incumbent.best.score))  # type: ignore[arg-type, union-attr]
    driver.in_parallel(Reheat(from_elite(1.0), (heat, heat), _steps_of_a_full_run(problem)))


def _trial(prepared: Prepared, start: Candidate) -> Run:
    """A short run on new docks.

    On a large instance it keeps to the sites near the changed docks.
    """
    changed = sorted(start.setting.docks ^ {route.dock for route in start.plan})
    if not changed or prepared.data.sites <= TRIAL_SITES:
        return Run(start, TRIAL_HEAT, TRIAL_STEPS * prepared.data.sites, 0.03)
    trips = prepared.round_trips
    docks = sorted(start.setting.docks.union(changed))
    detour = trips[:, changed].min(axis=1) - trips[:, docks].min(axis=1)
    seeds = prepared.old_number[detour.argsort()[: max(TRIAL_SITES, 2 * (detour == 0).sum())]]
    return Run(start, TRIAL_HEAT, TRIAL_STEPS * len(seeds), 0.03, seeds)
