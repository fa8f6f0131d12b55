"""Several workers on one cooling. Each anneals the routes of one area, and the areas keep changing.

On a large instance a cooling takes the whole budget, so rival coolings would gain almost nothing.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...evaluators import Stop
from ...problems import Floats
from ...problems.routing import Route
from ..core.workers import work_in_threads
from ..framework.search import Search
from ..network.dock_sets import Layout
from ..network.race import Trial
from .annealing import Annealer, anneal

SITES_IN_AN_AREA, ROUTES_IN_AN_AREA = 90, 5
# A round lasts for so many steps for each site, or for that share of the budget.
STEPS_IN_A_ROUND, SHARE_OF_A_ROUND, FEWEST_STEPS = 50, 0.015, 30_000
STEPS_IN_A_STINT = 500


class Outcome(NamedTuple):
    last: list[Route]
    best: list[Route]
    gain: float
    """What `best` saves on the routes that the round began with."""
    cost: float
    """Of the whole plan that the round began with."""


def areas_for(routes: list[Route], workers: int) -> int:
    sites = sum(len(route.sites) for route in routes)
    return min(workers, sites // SITES_IN_AN_AREA, len(routes) // ROUTES_IN_AN_AREA)


def split(
    routes: list[Route], count: int, cost: Floats, rng: np.random.Generator
) -> list[list[Route]]:
    """Areas with about as many sites each. A border runs between two sites drawn at random."""
    if count == 1:
        return [routes]
    sites = np.concatenate([route.sites for route in routes])
    sizes = np.array([len(route.sites) for route in routes])
    here, there = rng.choice(sites, 2, replace=False)
    leaning = np.add.reduceat(cost[here, sites] - cost[there, sites], sizes.cumsum() - sizes)
    order, first = (leaning / sizes).argsort(), count // 2
    border = np.abs(sizes[order].cumsum() - len(sites) * first / count).argmin() + 1
    halves = np.split(order, [np.clip(border, first, len(routes) - (count - first))])
    return [
        area
        for half, areas in zip(halves, (first, count - first), strict=True)
        for area in split([routes[number] for number in half], areas, cost, rng)
    ]


class Team:
    def __init__(self, search: Search, annealers: list[Annealer]) -> None:
        self.search, self.meter, self.annealers = search, search.meter, annealers

    def cool(self, trial: Trial, warmth: float, steps: int) -> Trial:
        """Cool a feasible plan over so many steps, or until the budget ends."""
        meter, leader = self.meter, self.annealers[0]
        began, paid = meter.progress, meter.evaluations
        routes, best, least = trial.state, trial, math.inf
        while (cooled := self._cooled(began, paid, steps)) < 1:
            temperature = leader.temperature(warmth * (1 - cooled))
            outcomes = self._round(routes, trial.layout, temperature)
            routes = [route for outcome in outcomes for route in outcome.last]
            if (cost := outcomes[0].cost - sum(outcome.gain for outcome in outcomes)) < least:
                # Each area kept the docks' rules, but together they may not. The gate will tell.
                joined = [route for outcome in outcomes for route in outcome.best]
                if (score := leader.report(joined)) < best.score:
                    best, least = trial._replace(score=score, state=joined), cost
            meter.check()
        return best

    def _cooled(self, began: float, paid: int, steps: int) -> float:
        meter = self.meter
        return max((meter.evaluations - paid) / steps, (meter.progress - began) / (1 - began or 1))

    def _round(self, routes: list[Route], layout: Layout, temperature: float) -> list[Outcome]:
        meter, roads = self.meter, self.annealers[0].problem.roads
        count = max(areas_for(routes, len(self.annealers)), 1)
        areas = split(routes, count, roads.cost, self.search.rng)
        last_step = meter.evaluations + max(STEPS_IN_A_ROUND * roads.sites, FEWEST_STEPS)
        until, outcomes = meter.progress + SHARE_OF_A_ROUND, {}

        def work(worker: int) -> None:
            annealer, own = self.annealers[worker], areas[worker]
            sites = np.concatenate([route.sites for route in own])
            ground, tours, notes = annealer.prepare(routes, layout, sites)
            tours.hide(annealer.roads, np.setdiff1d(range(roads.sites), ground.seeds))
            # The vehicles that stand idle are shared out, so that no two workers take one.
            idle = roads.fleet.number - tours.used
            tours.used[:] += idle - (idle + worker) // count
            cost = float(tours.totals["cost"][0])
            with suppress(Stop):
                while meter.evaluations < last_step and meter.progress < until:
                    stint = temperature, temperature, meter.charge(STEPS_IN_A_STINT)
                    anneal(annealer.roads, ground, tours, notes, *stint, annealer.dice)
            is_found = notes.record[0] < math.inf
            best = annealer.routes(notes.best) if is_found else own
            last = best if tours.totals["loose"][0] else annealer.present_routes(tours)
            outcomes[worker] = Outcome(last, best, cost - notes.record[0] if is_found else 0, cost)

        work_in_threads(self.search, work, count)
        return list(outcomes.values())
