"""Ruin and recreate under annealing, on one layout of docks.

A vehicle's limits always hold, so a site may be left without a place, at a fine that grows while it
is. A dock may pass its throughput or its balance, at a toll that adapts.
"""

import copy
import math
from typing import NamedTuple

import numpy as np

from ...evaluators import Gate
from ...problems import INFEASIBLE, Floats, Ints
from ...problems.kernels.compiling import helper, lean
from ...problems.kernels.random_numbers import Dice, below, new_dice, uniform
from ...problems.routing import Route, Routing
from ...problems.routing.construction import time_limits
from ...problems.routing.data import Roads
from ..core.cooling import cooling
from ..network.dock_sets import Layout
from .neighbours import Ground, neighbours, renumbered, survey
from .recreate import recreate
from .ruin import append, change_base, drop_linked, remove_strings
from .state import OFF, Tours, rebase, route_of, stop_of, undo

STEPS_IN_A_STINT = 4000
# In typical legs.
HOT, COLD = 2.3, 0.035
BASE_SHARE, BOTH_SIDES_SHARE = 0.05, 0.25
# The toll settles where the docks' rules are broken this share of the time.
BROKEN_SHARE, TOLL_RATE = 0.4, 0.004
FINE_RATE = 0.002
REPORT_INTERVAL = 25


class Notes(NamedTuple):
    """What an annealing remembers between stints."""

    best: Ints
    """For each route in turn: its dock, its vehicle, its size and its sites. Then OFF."""
    record: Floats
    """The cost of `best`, the least toll, and the first fine."""
    fines: Floats
    homeless: Ints
    keys: Floats


@lean
def write_routes(roads: Roads, tours: Tours, out: Ints) -> None:
    end = 0
    for side in range(2):
        for spot in range(tours.driving[side]):
            number = tours.lineup[side, spot]
            route, site = route_of(tours, number), roads.sites + number
            out[end], out[end + 1], out[end + 2] = route.dock, route.vehicle, route.size
            for place in range(end + 3, end + 3 + route.size):
                site = stop_of(tours, site).after
                out[np.uint64(place)] = site
            end += 3 + route.size
    out[end] = OFF


def read_routes(written: Ints) -> list[Route]:
    routes, numbers, at = [], written.tolist(), 0
    while numbers[at] != OFF:
        routes.append(
            Route(numbers[at], numbers[at + 1], numbers[at + 3 : at + 3 + numbers[at + 2]])
        )
        at += 3 + numbers[at + 2]
    return routes


@lean
def _load(roads: Roads, tours: Tours, written: Ints) -> None:
    at = 0
    while written[at] != OFF:
        side, vehicle = int(written[at + 3] >= roads.suppliers), written[at + 1]
        number = tours.lineup[side, tours.driving[side]]
        rebase(roads, tours, number, written[at], vehicle)
        for place in range(
            at + 3, at + 3 + written[at + 2] * (tours.used[vehicle] < roads.fleet.number[vehicle])
        ):
            append(roads, tours, number, written[place])
        at += 3 + written[at + 2]
    for site in range(roads.sites):
        tours.loose[site] = site
    tours.totals[0].loose = roads.sites
    drop_linked(tours)


@helper
def _fines(tours: Tours, notes: Notes) -> float:
    total = 0.0
    for index in range(tours.totals[0].loose):
        total += notes.fines[tours.loose[index]]
    return total


@helper
def _ruin(roads: Roads, ground: Ground, tours: Tours, dice: Dice) -> None:
    totals, seed = tours.totals[0], ground.seeds[below(dice, len(ground.seeds))]
    if totals.loose and below(dice, 2):
        seed = tours.loose[below(dice, totals.loose)]
    elif (
        len(ground.dock) > 1 + (roads.suppliers > 0)
        and uniform(dice) < BASE_SHARE
        and stop_of(tours, seed).route != OFF
    ):
        change_base(roads, ground, tours, dice, seed)
        if below(dice, 2):
            return
    for _ in range(1 + (roads.suppliers > 0 and uniform(dice) < BOTH_SIDES_SHARE)):
        remove_strings(roads, ground, tours, dice, seed)
        seed = ground.across[seed]


@lean
def anneal(
    roads: Roads,
    ground: Ground,
    tours: Tours,
    notes: Notes,
    hot: float,
    cold: float,
    steps: int,
    dice: Dice,
) -> None:
    totals, temperature, cooler = tours.totals[0], hot, (cold / hot) ** (1 / steps)
    for _ in range(steps):
        cost, excess, homeless = totals.cost, totals.excess, totals.loose
        for index in range(homeless):
            notes.homeless[index] = site = tours.loose[index]
            notes.fines[site] += FINE_RATE * notes.record[2]
        ceiling = (
            cost
            + totals.toll * excess
            + _fines(tours, notes)
            - temperature * math.log(uniform(dice))
        )
        totals.entries, temperature = 0, temperature * cooler
        _ruin(roads, ground, tours, dice)
        # Unless it bridges a missing link, a site only adds cost, so a dear start is given up.
        is_whole = recreate(
            roads, ground, tours, dice, notes.keys, np.inf if roads.has_gaps else ceiling
        )
        if not (
            is_whole and totals.cost + totals.toll * totals.excess + _fines(tours, notes) <= ceiling
        ):
            undo(roads, tours)
            totals.cost, totals.excess, totals.loose = cost, excess, homeless
            for index in range(homeless):
                tours.loose[index] = notes.homeless[index]
        is_broken = totals.excess > roads.tolerance / 2
        if tours.has_dock_rules:
            toll = totals.toll * (1 + TOLL_RATE * (is_broken - BROKEN_SHARE))
            least = notes.record[1]
            totals.toll = min(max(toll, least), 1e5 * least)
        if totals.cost < notes.record[0] * (1 - 1e-12) and not (is_broken or totals.loose):
            notes.record[0] = totals.cost
            write_routes(roads, tours, notes.best)


class Annealer:
    """It numbers the sites in its own way. Routes come in and go out in the problem's numbers."""

    def __init__(self, problem: Routing, gate: Gate, rng: np.random.Generator) -> None:
        self.problem, self.gate, self.dice = problem, gate, new_dice(rng)
        self.roads, self.old = roads, _ = renumbered(problem.roads)
        self.new, self.near, self.trips = self.old.argsort(), neighbours(roads), roads.round_trips()
        legs = roads.cost[np.arange(roads.sites)[:, None], self.near[0][:, 1:4]]
        legs = np.append(legs[(legs > 0) & (legs < roads.no_link)], self.trips.min() / 2 or 1.0)
        # Where routes are short and far from the dock, a change of plan has more at stake.
        shares = roads.quantity / (roads.fleet.capacity.mean() or 1)
        radial = (self.trips.min(axis=1) % roads.no_link * shares.clip(max=1)).mean()
        self.stride = math.sqrt(legs.mean() * (legs.mean() + radial) / 3)
        """A typical leg."""

    def twin(self, rng: np.random.Generator) -> "Annealer":
        """For another thread."""
        twin = copy.copy(self)
        twin.dice = new_dice(rng)
        return twin

    def prepare(
        self, routes: list[Route], layout: Layout, seeds: Ints | None
    ) -> tuple[Ground, Tours, Notes]:
        roads, docks = self.roads, np.array(sorted(layout.docks))
        seeds = np.arange(roads.sites) if seeds is None else self.new[seeds]
        ground = survey(roads, self.near, layout.docks, self.trips, seeds)
        nearest = np.where(roads.pin >= 0, roads.pin, docks[self.trips[:, docks].argmin(axis=1)])
        tours = Tours.empty(roads, time_limits(roads, nearest, layout.lean))
        kept = [
            [r.dock, r.vehicle, len(r.sites), *self.new[r.sites]]
            for r in routes
            if r.dock in layout.docks
        ]
        _load(roads, tours, np.concatenate([*kept, [OFF]]))
        tours.totals["toll"] = toll = 2 * self.stride / (roads.quantity.mean() or 1)
        fine = (
            2 * ground.alone.max()
            + roads.fleet.fixed_cost.max()
            + roads.no_link * roads.has_gaps
            + self.stride
        )
        record, fines = np.array([math.inf, toll / 50, fine]), np.full(roads.sites, fine)
        best, homeless = np.full(4 * roads.sites + 1, OFF), np.empty(roads.sites, np.int64)
        return ground, tours, Notes(best, record, fines, homeless, np.empty(roads.sites))

    def cool(
        self,
        routes: list[Route],
        layout: Layout,
        warmth: float,
        steps: int,
        share: float,
        seeds: Ints | None = None,
    ) -> tuple[float, list[Route]]:
        """The score and routes of the best plan found, or of the last if none is feasible."""
        ground, tours, notes = self.prepare(routes, layout, seeds)
        reported, stints = math.inf, cooling(self.gate, steps, share, STEPS_IN_A_STINT)
        try:
            for stint, (granted, *cooled) in enumerate(stints, 1):
                hot, cold = (self.temperature(warmth * (1 - part)) for part in cooled)
                anneal(self.roads, ground, tours, notes, hot, cold, granted, self.dice)
                if stint % REPORT_INTERVAL == 0 and notes.record[0] < reported:
                    reported = notes.record[0]
                    self.report(self.routes(notes.best))
        finally:
            is_feasible = notes.record[0] < math.inf
            routes = self.routes(notes.best) if is_feasible else self.present_routes(tours)
            homeless = 0 if is_feasible else tours.totals["loose"][0]
            score = INFEASIBLE * (1 + homeless) if homeless else self.report(routes)
        return score, routes

    def temperature(self, warmth: float) -> float:
        return COLD * self.stride * (HOT / COLD) ** warmth

    def routes(self, written: Ints) -> list[Route]:
        return [r._replace(sites=self.old[r.sites].tolist()) for r in read_routes(written)]

    def present_routes(self, tours: Tours) -> list[Route]:
        written = np.empty(4 * self.roads.sites + 1, np.int64)
        write_routes(self.roads, tours, written)
        return self.routes(written)

    def report(self, routes: list[Route]) -> float:
        return self.gate.incumbent.cost_and_add(self.problem.genes(routes))
