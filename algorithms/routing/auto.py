"""The default search for routing."""

import itertools
import math

import numpy as np

from ...problems import Floats, Ints
from ...problems.network import ANYWHERE
from ...problems.routing import Route, Routing
from ...problems.routing.roads import Roads
from ..algorithm import Algorithm, Search
from ..auto import work_in_threads
from ..network.contest import Contest, Trial
from ..network.siting import Layout, Siting
from .annealer import Annealer
from .cp_sat import RoutingCpSat

# A trial of a layout ruins around so many sites near its changes, so often each.
TRIAL_SITES, TRIAL_STEPS, TRIAL_WARMTH = 300, 25, 0.8
STEPS_FOR_EACH_PAIR = 30
REWARMTH = (0.7, 1.0)


class RoutingAuto(Algorithm):
    """Compiled ruin and recreate under annealing, on rival sets of docks. Proves small cases."""

    name = "auto"
    problem_type = Routing

    prove: bool = True
    """On a small instance, give CP-SAT part of the budget to prove the best plan."""

    def run(self, search: Search) -> None:
        problem, gate = search.problem, search.gate
        assert isinstance(problem, Routing)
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
        contest.add(
            workers[0].cool(
                problem.routes(start),
                layout,
                TRIAL_WARMTH,
                TRIAL_STEPS * roads.sites,
                0.15 if siting.has_choice else 0.01,
            )
        )
        if self.prove and RoutingCpSat.may_prove(problem):
            contest.explore(workers[0].try_layout, workers[0].rng, until=0.05)
            RoutingCpSat().try_to_prove(search)
        work_in_threads(search, lambda worker: workers[worker].work(worker))


class Worker:
    def __init__(self, contest: Contest, annealer: Annealer, rng: np.random.Generator) -> None:
        self.contest, self.annealer, self.rng = contest, annealer, rng
        self.gate, self.sites = annealer.gate, annealer.problem.roads.sites

    def work(self, number: int) -> None:
        contest, gate, longest = self.contest, self.gate, STEPS_FOR_EACH_PAIR * self.sites**2 + 500
        left = 1 - gate.progress
        contest.explore(self.try_layout, self.rng, gate.progress + 0.3 * left)
        # With no end in sight, coolings start short and double.
        steps = longest if gate.budget.has_end else min(longest, 100 * self.sites)
        contest.narrow(
            lambda t, share: self.cool(t.state, t.layout, 0.9, steps, share * left), number
        )
        for turn in itertools.count():
            # Only where there is time for many coolings do the runners-up get more.
            trial = contest.leaders(int(self.rng.geometric(0.6)) if turn > 2 else 1)[-1]
            warmth = self.rng.uniform(*REWARMTH) if turn else 1.0
            contest.add(self.cool(trial.state, trial.layout, warmth, steps, 1.0))
            steps = min(2 * steps, longest)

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
        return Trial(
            score,
            self.contest.used(layout, np.array([route.dock for route in routes], int)),
            routes,
        )


def reach(roads: Roads) -> Floats:
    """Roughly what each site adds to a route from each dock: its load's share of the round trip."""
    trips, fleet = roads.round_trips(), roads.fleet
    shares = np.empty(roads.sites)
    for side in (side for side in range(2) if roads.side(side)):
        sites, vehicles = roads.side(side), fleet.of(side)
        capacity = np.average(fleet.capacity[vehicles], weights=fleet.number[vehicles] + 1e-9)
        shares[sites] = np.clip(roads.quantity[sites] / (capacity or 1), 1 / len(sites), 1)
        if ANYWHERE not in fleet.home[vehicles]:
            trips[
                sites.start : sites.stop, np.setdiff1d(range(trips.shape[1]), fleet.home[vehicles])
            ] = math.inf
        if not roads.has_gaps:
            times = roads.round_trips(of_time=True)[sites]
            is_late = times > min(fleet.max_time[vehicles].max(), roads.span)
            trips[sites.start : sites.stop][is_late & ~is_late.all(axis=1, keepdims=True)] = (
                math.inf
            )
    trips[roads.pinned_away] = math.inf
    if roads.has_gaps:  # a site with no link to a dock may still be reached by way of others
        is_gap = (trips >= roads.no_link) & np.isfinite(trips)
        trips[is_gap] = 2 * trips[trips < roads.no_link].max(initial=1)
    return np.ascontiguousarray(trips * shares[:, None])


def siting_of(roads: Roads) -> Siting:
    pinned = frozenset(roads.pin.tolist()) - {ANYWHERE}
    has_lean = roads.suppliers > 0 and roads.span < math.inf
    return Siting(
        reach(roads),
        roads.fixed_cost,
        roads.throughput,
        roads.quantity,
        roads.suppliers,
        roads.max_open,
        math.inf,
        pinned,
        has_lean,
    )
