"""A memetic search on routes, for budgets that one annealing run cannot use.

A run settles the broad shape of a plan while it is hot, and a longer run does that little better.
So several plans are cooled, and then trade routes. Each child is annealed where it has changed, and
competes with its first parent alone, which keeps the plans apart.
"""

import math
import threading
from functools import partial

import numpy as np

from ...problems import INFEASIBLE
from ..core import Annealer, Candidate, Driver, Run
from ..core.cooling import Cooling
from .annealing import RoutingState
from .route_exchange import Child, exchange_routes, independent_parts

FEWEST_SITES = 50
FEWEST_ROUTES = 4
"""With fewer of either, an exchange changes too much of a plan, and reheating does as well."""
STEPS_FOR_ONE_PLAN = 2
"""The population is the root of the steps for each pair of sites, counted in these."""
LEAST_SIZE = 4
"""A budget that allows fewer plans is better spent on cooling one."""
MOST_STEPS_FOR_EACH_PAIR = 1500
"""A population has converged after so many steps for each pair of sites. A new one then begins."""
FIRST_HEAT = 0.95
LAST_HEAT = 0.15
"""The first plans are cooled between these."""
EXCHANGED_SITES = (40, 150)
CHILD_HEAT = (0.35, 0.6)
"""The ranges from which each child's size and first temperature are drawn."""
CHILD_STEPS = 150
"""The steps of a child's run, for each site that has changed."""
LAST_CHILD_HEAT = 0.05
MUTATION_HEAT = 0.25
"""A child of equal parents has nothing new, so it starts this much hotter."""


class MemeticSearch:
    """Takes all the workers of a driver. `pace` is how many steps the whole budget buys."""

    def __init__(self, driver: Driver[RoutingState], pace: float) -> None:
        data = driver.search.problem.arrays
        self.driver = driver
        self.cost = data.cost[: data.sites, : data.sites]
        self.pace = pace
        self.meter = driver.search.meter
        self._lock = threading.Lock()
        self._members: list[Candidate] = []

    def pays(self) -> bool:
        """Return whether the instance and the rest of the budget are enough for a population."""
        leader = self.driver.elite.leaders(1)[0]
        return (
            self.meter.budget.has_end
            and leader.score < INFEASIBLE
            and len(self.cost) >= FEWEST_SITES
            and len(leader.plan) >= FEWEST_ROUTES
            and self._size_for(self.pace * (1 - self.meter.progress)) >= LEAST_SIZE
        )

    def run(self) -> None:
        """Evolve one population after another, until the budget ends."""
        longest = MOST_STEPS_FOR_EACH_PAIR * len(self.cost) ** 2
        while True:
            left = 1 - self.meter.progress
            self._evolve(left / max(round(self.pace * left / longest), 1))

    def _size_for(self, steps: float) -> int:
        return round(math.sqrt(steps / len(self.cost) ** 2 / STEPS_FOR_ONE_PLAN))

    def _evolve(self, share: float) -> None:
        """Cool a population and breed from it, in this share of the budget."""
        driver = self.driver
        workers = len(driver.annealers)
        ends_at = self.meter.progress + share
        size = max(self._size_for(self.pace * share), LEAST_SIZE)
        size += -size % workers  # no worker stands idle
        first_share = 0.25 + 0.7 / size
        # Runners-up may have other docks, and get a turn once the leader has had several.
        ranks = [1 if plan < 3 else driver.search.rng.geometric(0.6) for plan in range(size)]
        starts = [driver.elite.leaders(int(rank))[-1] for rank in ranks]
        steps = math.ceil(self.pace)  # more than any run gets, so that its share ends it
        each = first_share * share / size
        runs = [Run(start, FIRST_HEAT, steps, each, last_heat=LAST_HEAT) for start in starts]
        found = [one for one in driver.divide(runs) if one and one.score < INFEASIBLE]
        self._members = found or starts[:1]
        breeding = Cooling(self.meter, 1, ends_at - self.meter.progress)
        driver.in_parallel(partial(self._breed, breeding=breeding, size=size))

    def _breed(self, annealer: Annealer, breeding: Cooling, size: int) -> None:
        """Make children, while the population shrinks to its best two."""
        rng = annealer.rng
        while (completed := breeding.completed(0)) < 1:
            with self._lock:
                ranked = np.argsort([member.score for member in self._members], kind="stable")
                alive = ranked[: max(math.ceil(size * (1 - completed) + 0.5), 2)]
                own, donor = rng.choice(alive, 2, replace=len(alive) < 2)
                run = self._child_run(self._members[own], self._members[donor], rng)
            child = annealer.run(run)
            if child and child.score < INFEASIBLE:
                with self._lock:
                    self._compete(annealer, own, child)
            self.meter.check()

    def _child_run(self, own: Candidate, donor: Candidate, rng: np.random.Generator) -> Run:
        sites = len(self.cost)
        size = min(rng.uniform(*EXCHANGED_SITES), sites / 2)
        heat = rng.uniform(*CHILD_HEAT)
        child = exchange_routes(own.plan, donor.plan, self.cost, size, rng)
        if child is None:
            child = Child(own.plan, self.cost[rng.integers(sites)].argsort()[: int(size)])
            heat += MUTATION_HEAT
        start = Candidate(child.routes, own.setting)
        steps = CHILD_STEPS * len(child.changed)
        return Run(start, heat, steps, focus=child.changed, last_heat=LAST_CHILD_HEAT)

    def _compete(self, annealer: Annealer, number: int, child: Candidate) -> None:
        """Let a member become the better of itself and its child, part by part.

        Each part is judged by the cost of the whole plan, so every rule and every term counts.
        """
        state = annealer.state
        best, other = sorted([self._members[number], child], key=lambda one: one.score)
        parts = list(independent_parts(best.plan, other.plan, len(self.cost)))
        for old, new in parts if len(parts) > 1 else ():
            trial = best._replace(plan=[route for route in best.plan if route not in old] + new)
            self.meter.charge(1)
            score = state.incumbent.cost_and_add(state.problem.genes(trial.plan))
            if score < best.score:
                best = trial._replace(score=score)
        if all(not math.isclose(best.score, member.score) for member in self._members):
            self._members[number] = best
