"""Truck scheduling for the search core. A run keeps to one scalarisation, and a step is a move."""

import math
from typing import cast

import numpy as np

from ...evaluators.fronts import nondominated
from ...problems import Floats
from ...problems.truck_scheduling import TruckScheduling
from ...problems.truck_scheduling.door_queues import DoorQueues
from ..core import AnnealingState, Batch, Batching, Candidate, Run, TemperatureRange
from ..framework.search import Search
from .archive import IS_NEW, STORAGE, GridArchive, anneal
from .moves import MoveSettings
from .state import Timetable

FEWEST_CELLS, MOST_CELLS, TRUCKS_IN_THE_ARCHIVE = 256, 4096, 100_000
HOLD_SHARE, HOLDS_FROM_PRICE = 0.4, 2e-4
HOT, COLD = (0.25, 0.1), (0.025, 0.005)
"""In typical handling times: when storage has no price, and the rise with each unit of it."""


def mean_load(problem: TruckScheduling) -> float:
    """Pallets on an inbound truck. Prices of storage are given for such a load."""
    return float((problem.arrays.pallets.sum() or 1) / max(problem.arrays.inbound, 1))


class SchedulingState(AnnealingState[TruckScheduling]):
    """A run's `setting` is its `Scalarisation`. The incumbent's front serves as the elite."""

    batching = Batching(50_000, fewest_batches=30, first_steps=2000)

    def __init__(self, search: Search[TruckScheduling], rng: np.random.Generator) -> None:
        super().__init__(search, rng)
        problem = search.problem
        self.queues = cast(DoorQueues, problem.encoding)
        data, doors = problem.arrays, len(problem.day.doors)
        is_inbound = np.arange(doors) < data.inbound_doors
        across = is_inbound[:, None] != is_inbound
        nearest = np.where(across, data.travel, np.inf).argsort(kind="stable")
        trips = data.pallets.sum() * (data.across.mean() if data.across.size else 0)
        handling = float(data.at_the_door.sum() + 2 * trips) / len(data.arrival) or 1.0
        self.settings = MoveSettings(
            nearest, across.sum(axis=1), data.inbound_doors, float(problem.tick), handling, 0.0
        )
        cells = min(max(TRUCKS_IN_THE_ARCHIVE // len(data.arrival), FEWEST_CELLS), MOST_CELLS)
        self._schedules = np.empty((cells + 1, 3, len(data.arrival)))

    def load(self, run: Run) -> TemperatureRange:
        problem, genes, self.goal = self.problem, run.start.plan, run.start.setting
        point, price = (
            problem.costs(genes[None]).objectives[0],
            self.goal.price * mean_load(problem),
        )
        self.table = Timetable.of(problem.arrays, *self.queues.times(genes), point)
        self.archive = self._empty_archive(point)
        holds = problem.day.holding and price > HOLDS_FROM_PRICE
        self.settings = self.settings._replace(hold_share=HOLD_SHARE * holds)
        hot, cold = (self.settings.typical_handling * (a + b * price) for a, b in (HOT, COLD))
        return TemperatureRange(hot, cold)

    def _empty_archive(self, start: Floats) -> GridArchive:
        """Each cell must beat the storage time that the front already has at its service time."""
        front, tick, cells = self.incumbent.found[1], self.settings.tick, len(self._schedules) - 1
        lowest = front[0, 0] - tick * math.ceil(0.02 * front[0, 0] / tick)
        width = tick * math.ceil((1.2 * front[-1, 0] - lowest) / cells / tick + 1e-9)
        left = front[:, 0].searchsorted(lowest + width * np.arange(cells) + 1e-9) - 1
        points = np.zeros((cells + 1, 3))
        points[:-1, STORAGE], points[-1, :2] = np.where(left < 0, np.inf, front[left, 1]), start
        return GridArchive(float(lowest), float(width), points, self._schedules)

    def anneal(self, batch: Batch) -> int | None:
        parts = self.table, self.settings, self.archive, self.goal
        anneal(*parts, batch.first_temperature, batch.steps, self.random_state)
        return None

    def submit(self) -> Candidate | None:
        """All new schedules go to the front. The one with the best score is returned."""
        points, schedules = self.archive.points, self.archive.schedules
        if len(cells := np.flatnonzero(points[:, IS_NEW])):
            cells = cells[nondominated(points[cells, :2])]
            self.incumbent.cost_and_add(np.array([self.queues.genes(*schedules[c]) for c in cells]))
        return Candidate(self.queues.genes(*schedules[-1])) if points[-1, IS_NEW] else None
