"""Routing for the search core. A run keeps to one set of docks, and a step ruins and recreates."""

import math

import numpy as np

from ...problems import INFEASIBLE, Ints
from ...problems.routing import Route, Routing
from ...problems.routing.construction import time_limits, time_split_for
from ..core import AnnealingState, Batch, Candidate, Run, TemperatureRange
from ..core.lns import lns_batching
from ..core.penalties import PenaltyManager
from ..core.ruins import RuinOperators
from ..framework.search import Search
from ..network.dock_sets import DockSet, DockSets
from .moves import Memory, anneal
from .neighbours import nearest_sites, neighbours_on, renumbered
from .packing import load_routes, pack_routes, unpack_routes
from .state import OFF, RouteSet

HOT, COLD = 2.3, 0.035
"""In typical legs."""
BROKEN_SHARE, PENALTY_RATE = 0.4, 0.004
UNASSIGNED_GROWTH = 0.002
"""Of the first penalty for an unassigned site, in each step."""


class Prepared:
    """What all workers share. The sites are renumbered, so that near ones lie near in memory."""

    def __init__(self, problem: Routing, dock_sets: DockSets, renumber: bool = True) -> None:
        self.problem, self.dock_sets = problem, dock_sets
        self.data, self.old_number = data, _ = renumbered(problem.arrays, renumber)
        self.new_number = self.old_number.argsort()
        self.near, self.round_trips = nearest_sites(data), data.round_trips()
        legs = data.cost[np.arange(data.sites)[:, None], self.near[0][:, 1:4]]
        legs = np.append(
            legs[(legs > 0) & (legs < data.no_link)], self.round_trips.min() / 2 or 1.0
        )
        # Where routes are short and far from the dock, one change costs more than a near leg does.
        shares = data.quantity / (data.fleet.capacity.mean() or 1)
        radial = (self.round_trips.min(axis=1) % data.no_link * shares.clip(max=1)).mean()
        self.typical_leg = math.sqrt(legs.mean() * (legs.mean() + radial) / 3)
        self.temperatures = TemperatureRange(HOT * self.typical_leg, COLD * self.typical_leg)

    def nearest_docks(self, dock_set: DockSet) -> Ints:
        """Each site's pinned dock, or else its nearest of these."""
        docks, pin = np.array(sorted(dock_set.docks)), self.data.pin
        return np.where(pin >= 0, pin, docks[self.round_trips[:, docks].argmin(axis=1)])

    def candidate(self, genes: Ints) -> Candidate:
        """A genome as routes, with the docks and the split of the horizon that they need."""
        routes, every_dock = self.problem.routes(genes), frozenset(range(len(self.data.fixed_cost)))
        dock_set = self.dock_sets.in_use(DockSet(every_dock), np.array([r.dock for r in routes]))
        nearest = self.nearest_docks(dock_set)[self.new_number]
        time_split = time_split_for(self.problem.arrays, nearest, routes)
        return Candidate(routes, dock_set._replace(time_split=time_split))


class RoutingState(AnnealingState[Routing]):
    """A run's plan is a list of routes, its `setting` a `DockSet`, and its `focus` the seed sites.

    All three are in the problem's own numbers.
    """

    def __init__(self, prepared: Prepared, search: Search, rng: np.random.Generator) -> None:
        super().__init__(search, rng)
        self.prepared, self.data = prepared, prepared.data
        self.ruins = RuinOperators(search, rng, self.data.sites, self.data.sites)
        self.batching = lns_batching(self.ruins, 1, 4000, steps_between_reports=100_000)

    def load(self, run: Run) -> TemperatureRange:
        prepared, data, new_number = self.prepared, self.data, self.prepared.new_number
        self.dock_set = dock_set = run.start.setting
        trips, nearest = prepared.round_trips, prepared.nearest_docks(dock_set)
        seeds = np.arange(data.sites) if run.focus is None else new_number[run.focus]
        self.neighbours = neighbours_on(data, prepared.near, dock_set.docks, trips, seeds)
        self.routes = RouteSet.empty(data, time_limits(data, nearest, dock_set.time_split))
        kept = [
            [route.dock, route.vehicle, len(route.sites), *new_number[route.sites]]
            for route in run.start.plan
            if route.dock in dock_set.docks
        ]
        load_routes(data, self.routes, np.concatenate([*kept, [OFF]]))
        weight = 2 * prepared.typical_leg / (data.quantity.mean() or 1)
        self.routes.totals["penalty_weight"] = weight
        self.penalties = PenaltyManager.aiming_at(
            BROKEN_SHARE, PENALTY_RATE, weight / 50, weight * 2000
        )
        # More than any site's own route costs, so that a site stays out only if nothing takes it.
        penalty = 2 * self.neighbours.alone.max() + data.fleet.fixed_cost.max()
        penalty += data.no_link * data.has_gaps + prepared.typical_leg
        self.memory = Memory(
            best_routes=np.full(4 * data.sites + 1, OFF),
            best_cost=np.array([math.inf]),
            unassigned_penalty=np.full(data.sites, penalty),
            penalty_growth=float(UNASSIGNED_GROWTH * penalty),
            were_unassigned=np.empty(data.sites, np.int64),
            sort_keys=np.empty(data.sites),
        )
        return prepared.temperatures

    def anneal(self, batch: Batch) -> int:
        parts = self.data, self.neighbours, self.routes, self.memory, self.penalties
        cooling = batch.first_temperature, batch.last_temperature, batch.steps
        used = anneal(*parts, self.ruins.for_kernel, *cooling, self.random_state)
        self.best_cost = float(self.memory.best_cost[0])
        self.ruins.settle()
        return used

    @property
    def unassigned(self) -> int:
        return int(self.routes.totals["unassigned"][0])

    def submit(self) -> Candidate:
        """If no plan was feasible, the last one. It may leave sites out."""
        is_feasible = self.best_cost < math.inf
        routes = self.best_routes() if is_feasible else self.present_routes()
        if is_feasible or not self.unassigned:
            score = self.incumbent.cost_and_add(self.problem.genes(routes))
        else:
            score = INFEASIBLE * (1 + self.unassigned)
        docks = np.array([route.dock for route in routes], int)
        return Candidate(routes, self.prepared.dock_sets.in_use(self.dock_set, docks), score)

    def best_routes(self) -> list[Route]:
        return self._unpacked(self.memory.best_routes)

    def present_routes(self) -> list[Route]:
        packed = np.empty(4 * self.data.sites + 1, np.int64)
        pack_routes(self.data, self.routes, packed)
        return self._unpacked(packed)

    def _unpacked(self, packed: Ints) -> list[Route]:
        old_number = self.prepared.old_number
        return [r._replace(sites=old_number[r.sites].tolist()) for r in unpack_routes(packed)]
