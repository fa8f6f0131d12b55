"""The default search for routing."""

import itertools
from collections.abc import Callable

import numpy as np

from ...problems import INFEASIBLE, Ints
from ...problems.routing import Route, Routing
from ..core.workers import work_in_threads
from ..framework.algorithm import Algorithm
from ..framework.search import Search
from ..network.dock_sets import Layout
from ..network.race import Contest, Trial
from .annealing import Annealer
from .cp_sat.algorithm import RoutingCpSat
from .decomposition import Team, areas_for
from .dock_sets import siting_of

# A trial of a layout ruins around so many sites near its changes, so often each.
TRIAL_SITES, TRIAL_STEPS, TRIAL_WARMTH = 300, 25, 0.8
STEPS_FOR_EACH_PAIR = 30
REWARMTH = (0.7, 1.0)


class RoutingAuto(Algorithm[Routing]):
    """Compiled ruin and recreate under annealing, on rival sets of docks. Proves small cases."""

    name = "auto"

    prove: bool = True
    """On a small instance, give CP-SAT part of the budget to prove the best plan."""

    def run(self, search: Search[Routing]) -> None:
        problem, gate = search.problem, search.gate
        roads, siting = problem.roads, siting_of(problem.roads)
        contest = Contest(siting, gate, search.workers, search.rng)
        layout = contest.first
        start = problem.quick_plan(np.array(sorted(layout.docks)), search.rng)
        search.evaluate(start)
        annealer = Annealer(problem, gate, search.rng)
        workers = [
            Worker(contest, annealer.twin(rng), rng) for rng in search.rng.spawn(search.workers)
        ]
        if search.start is not None:
            routes = problem.routes(search.start)
            given = contest.used(layout, np.array([route.dock for route in routes]))
            contest.add(workers[0].cool(routes, given, 0.2, TRIAL_STEPS * roads.sites, 0.05))
        routes, share = problem.routes(start), 0.15 if siting.has_choice else 0.01
        contest.add(workers[0].cool(routes, layout, TRIAL_WARMTH, TRIAL_STEPS * roads.sites, share))
        if self.prove and RoutingCpSat.may_prove(problem):
            contest.explore(workers[0].try_layout, workers[0].rng, until=0.05)
            RoutingCpSat().try_to_prove(search)
        work_in_threads(search, lambda worker: workers[worker].choose_docks(worker))
        gate.meter.check()
        leader = contest.leaders(1)[0]
        if leader.score < INFEASIBLE and areas_for(leader.state, search.workers) > 1:
            workers[0].refine(Team(search, [worker.annealer for worker in workers]).cool)
        work_in_threads(search, lambda worker: workers[worker].refine(workers[worker].cool_alone))


class Worker:
    def __init__(self, contest: Contest, annealer: Annealer, rng: np.random.Generator) -> None:
        self.contest, self.annealer, self.rng = contest, annealer, rng
        self.gate, self.sites = annealer.gate, annealer.problem.roads.sites
        self.longest = STEPS_FOR_EACH_PAIR * self.sites**2 + 500
        # With no end in sight, coolings start short and double.
        self.steps = self.longest if self.gate.meter.budget.has_end else 100 * self.sites

    def choose_docks(self, number: int) -> None:
        left = 1 - self.gate.meter.progress
        self.contest.explore(self.try_layout, self.rng, self.gate.meter.progress + 0.3 * left)
        self.contest.narrow(
            lambda t, share: self.cool(t.state, t.layout, 0.9, self.steps, share * left), number
        )

    def refine(self, cool: Callable[[Trial, float, int], Trial]) -> None:
        for turn in itertools.count():
            # Only where there is time for many coolings do the runners-up get more.
            trial = self.contest.leaders(int(self.rng.geometric(0.6)) if turn > 2 else 1)[-1]
            warmth = self.rng.uniform(*REWARMTH) if turn else 1.0
            method = cool if trial.score < INFEASIBLE else self.cool_alone
            self.contest.add(method(trial, warmth, self.steps))
            self.steps = min(2 * self.steps, self.longest)
            self.gate.meter.check()

    def cool_alone(self, trial: Trial, warmth: float, steps: int) -> Trial:
        return self.cool(trial.state, trial.layout, warmth, steps, 1.0)

    def try_layout(self, routes: list[Route], layout: Layout) -> Trial:
        changed = sorted(layout.docks ^ {route.dock for route in routes})
        seeds = None
        if changed and self.sites > TRIAL_SITES:
            trips, docks = self.annealer.trips, sorted(layout.docks.union(changed))
            detour = trips[:, changed].min(axis=1) - trips[:, docks].min(axis=1)
            seeds = self.annealer.old[detour.argsort()[: max(TRIAL_SITES, 2 * (detour == 0).sum())]]
        steps = TRIAL_STEPS * (self.sites if seeds is None else len(seeds))
        return self.cool(routes, layout, TRIAL_WARMTH, steps, 0.03, seeds)

    def cool(
        self,
        routes: list[Route],
        layout: Layout,
        warmth: float,
        steps: int,
        share: float,
        seeds: Ints | None = None,
    ) -> Trial:
        score, routes = self.annealer.cool(routes, layout, warmth, steps, share, seeds)
        docks = np.array([route.dock for route in routes], int)
        return Trial(score, self.contest.used(layout, docks), routes)
