"""Truck scheduling at doors, on the two objectives of Golias, Ivey, Ji and Lipinski."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...tables import Column, Instance, Schema, one_of
from ...tables.values.times import Time
from ...tables.values.units import MINUTES
from ..genome import Floats, Genome, Integers, Ints, Permutation
from ..problem import Problem
from ..solution import Costs, Plan, Rows, Solution
from . import checker, cost, generator, picture, plausibility, views
from .construction import first_come
from .operator_data import Data, operator_data
from .tables import SETTINGS, TABLES, TOLERANCE, Day

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class TruckScheduling(Problem):
    """Give each truck a door and a start, trading the trucks' time against the cargo's."""

    name = "truck-scheduling"
    objectives = ("service_time", "storage_time")
    tables = TABLES
    settings = SETTINGS
    detail_tables = ("door_plan",)
    examples = generator.EXAMPLES
    generators = generator.GENERATORS
    supports = "near", "costs", "ordered"
    operators: ClassVar[Mapping[str, str]] = {"mutation": "swap+insert+creep"}
    baseline_name = "first come, first served"

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.day = day = Day.from_tables(instance)
        self.arrays = data = day.data
        queues = [
            Permutation(len(trucks), len(doors) - 1 if trucks else 0, f"{side} queues")
            for side, (trucks, doors) in zip(("inbound", "outbound"), data.sides, strict=True)
        ]
        for side, queue in enumerate(queues):
            queue.saying(
                "The trucks in order. Each separator starts the next door.", side * data.inbound
            )
        longest = (data.horizon - data.arrival[: data.inbound * day.holding]) / day.tick
        self.genome = Genome(
            *queues,
            Integers(0, np.ceil(longest.clip(max=2**52)), "holds").saying(
                "How long each inbound truck is held after it arrives, in ticks."
            ),
        )
        columns = (
            Column("truck", one_of("truck", day.trucks)),
            Column("door", one_of("door", day.doors)),
            Column("start", Time(day.calendar.minutes), measure=MINUTES),
        )
        self.plan_tables = (Schema("schedule", columns),)

    def input_warnings(self) -> Iterable[str]:
        return plausibility.input_warnings(self.instance, self.day)

    @cached_property
    def data(self) -> Data:
        return operator_data(self.arrays)

    def check(self, plan: Plan) -> Solution:
        return checker.check(self.day, plan)

    def costs(self, genomes: Ints) -> Costs:
        return Costs(
            cost.objectives(self.arrays, float(self.day.tick), genomes), np.zeros(len(genomes))
        )

    def times(self, genes: Ints) -> tuple[Ints, Floats]:
        """Each truck's door, and rows of starts, ends and handling times."""
        count = len(self.day.trucks)
        door, times = np.empty(count, dtype=np.int64), np.empty((3, count))
        cost.time_trucks(
            self.arrays, float(self.day.tick), self.genome.require(genes)[0], door, times
        )
        return door, times

    def decode(self, genes: Ints) -> Plan:
        door, times = self.times(genes)
        rows = zip(self.day.trucks, door.tolist(), times[0].tolist(), strict=True)
        return {
            "schedule": [{"truck": t, "door": self.day.doors[d], "start": s} for t, d, s in rows]
        }

    def encode(self, plan: Plan) -> Ints:
        """A truck that has no door of its side gets the one that first come, first served gives."""
        door, (start, end, _) = self.times(self._first_come(self.arrays.arrival))
        held = np.zeros(len(door), dtype=bool)
        for truck, visit in checker.visits_of(self.day, plan).items():
            if (truck < self.arrays.inbound) == (visit.door < self.arrays.inbound_doors):
                door[truck], start[truck], end[truck] = visit.door, visit.start, visit.end
                held[truck] = visit.start > visit.could_start + TOLERANCE
        return self.genes(door, start + end, np.where(held, start - self.arrays.arrival, 0))

    def genes(self, door: Ints, turn: Floats, hold: Floats) -> Ints:
        """The genome in which trucks take their doors in order of `turn`, after `hold` minutes."""
        parts = []
        for trucks, doors in self.arrays.sides:
            if trucks:
                # A separator sorts before the trucks of the door that it opens.
                doors_of = np.concatenate([door[trucks.start : trucks.stop], doors[1:]])
                turns = np.append(turn[trucks.start : trucks.stop], [-np.inf] * (len(doors) - 1))
                ties = np.append(-self.arrays.arrival[trucks.start : trucks.stop], doors[1:])
                parts.append(np.lexsort((ties, turns, doors_of)))
        holds = np.rint(hold[: self.arrays.inbound * self.day.holding] / self.day.tick)
        return np.concatenate([*parts, holds]).clip(0, self.genome.high).astype(np.int64)

    def baseline(self) -> Plan:
        return self.decode(self._first_come(self.arrays.arrival))

    def first_genomes(self, count: int, rng: np.random.Generator) -> Ints:
        """First come, first served, with ever less heed to who came first. No truck is held."""
        blur = np.linspace(0, 1, count) ** 2 * (np.ptp(self.arrays.arrival) + 1) / 4
        noise = rng.normal(size=(count, len(self.day.trucks))) * blur[:, None]
        return np.array([self._first_come(turn) for turn in self.arrays.arrival + noise])

    def _first_come(self, turn: Floats) -> Ints:
        door = first_come(self.arrays, turn.argsort(kind="stable"))
        return self.genes(door, turn, np.zeros(len(turn)))

    def present(self, solution: Solution) -> dict[str, Rows]:
        return views.tables(self.day, solution)

    def gantt(self, solutions: list[Solution]) -> dict[str, Any]:
        return views.gantt(self.day, solutions)

    def draw(self, solution: Solution, figure: "Figure") -> None:
        picture.draw(self.day, solution, figure)
