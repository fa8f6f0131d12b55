"""Truck scheduling at doors: the model of Golias, Ivey, Ji and Lipinski, and a working shift."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...tables import Instance, Table
from ...tables.errors import recorded_warnings, warn
from ..genome import Floats, Ints
from ..noisy import NoisyProblem, Scenarios
from ..plans import PlanSource, read_plan
from ..sample import Sample
from ..solution import Costs, Plan, Rows, Solution
from ..terminal.reading import read_now, time_of_a_replan
from ..terminal.terminal import MINUTES_FOR_A_CHANGE
from ..terms.problem import TakesTerms
from . import checker, generator, picture, plausibility, replanning, simulator, views
from .data import (
    CHANGES,
    COLUMNS,
    LATENESS,
    SERVICE,
    VIOLATION,
    Schedule,
    horizon,
    scheduling_data,
    shift_data,
    tick_of,
)
from .day import Day
from .dispatching import Dispatcher
from .door_queues import DoorQueues
from .formats import COTA
from .groups import Queues
from .moving import moved_schedule
from .obstacles import obstacles
from .operator_data import Data, operator_data
from .past import day_of, past_rows
from .plan_tables import plan_of, plan_tables
from .priority_list import PriorityList
from .reading import read_day
from .tables import MEASURES, SETTINGS, TABLES
from .undocking import with_a_feasible_plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VALIDATION_VISITS = 1_000_000
"""Trucks times replications: about a tenth of a second's work for each plan."""


class TruckScheduling(TakesTerms, NoisyProblem):
    """Give each truck a door and a start, trading the trucks' time against the cargo's."""

    name = "truck-scheduling"
    objectives: tuple[str, ...] = ("service_time", "storage_time")
    tables = TABLES
    settings = SETTINGS
    detail_tables: tuple[str, ...] = ("door_plan", "moves")
    handouts = views.HANDOUTS
    figure_units = views.UNITS
    printed_tables = ("changes", "left_behind", "late", "chance_of_being_late")
    formats = (COTA,)
    examples = generator.EXAMPLES
    generators = generator.GENERATORS
    supports = "near", "costs", "prices", "ordered"
    operators: Mapping[str, str] = {"mutation": "swap+insert+creep"}
    baseline_name = "first come, first served"
    compiled: ClassVar[bool] = True
    encodes_every_plan = False

    def __init__(self, instance: Instance, day: Day | None = None) -> None:
        super().__init__(instance)
        self.day = day = day or read_day(instance)
        self.arrays = scheduling_data(day)
        self.shift = shift_data(day, self.arrays)
        self.tick, self.keeps_to_ticks = tick_of(self.arrays, self.shift)
        self.horizon = horizon(self.arrays, self.shift)
        self.objectives = self.model_objectives = day.objectives
        self.noisy = day.is_noisy
        self.leading_objective = "lateness" if day.lateness_comes_first else ""
        self.columns = [COLUMNS.index(name) for name in self.objectives]
        """Where the objectives stand among a schedule's totals."""
        self.encoding: DoorQueues | PriorityList
        if day.has_shift_rules:
            self.encoding = PriorityList(day, self.shift, self.tick, self.horizon)
            self.operators = {"mutation": "near-insert+near-swap+creep"}
            self.detail_tables = ("door_plan", "moves", "simulation", *self.printed_tables)
        else:
            self.encoding = DoorQueues(self.arrays, self.tick, day.holding)
        if day.old_plan:
            self.baseline_name = "the old doors"
            self.recommendation = (
                "it has the least lateness, and then the least service time with "
                f"{MINUTES_FOR_A_CHANGE} minutes added for each change"
            )
        self.dispatcher = Dispatcher(day, self.shift, self.encoding)
        self.genome = self.encoding.genome
        self.validation = int(np.clip(VALIDATION_VISITS // len(day.trucks), 200, 10_000))
        self.plan_tables = plan_tables(day)

    def plan_of(self, tables: Mapping[str, Table]) -> Plan:
        return plan_of(self.day, tables, is_old=bool(self.plan_tables[0].key))

    def replanned(self, old_plan: PlanSource, now: Any) -> "TruckScheduling":
        """The problem of mending `old_plan` at the time `now`, or else at the setting's."""
        day = read_day(self.instance) if self.day.has_a_past else self.day
        now = time_of_a_replan(now, day.settings)
        reader = copy.copy(self)
        reader.plan_tables = plan_tables(day, is_old=True)
        with recorded_warnings() as said:
            shift = self.arrays.arrival.min(), self.arrays.arrival.max()
            minutes = read_now(now, day.calendar, shift, self.instance.source)
            plan = read_plan(reader, old_plan)
            past = replanning.past_at(day, plan, minutes)
        instance = replace(
            self.instance,
            settings=day.settings | {"now": now},
            warnings=[*self.instance.warnings, *said],
        )

        def after_undocking(trucks: Iterable[str]) -> TruckScheduling:
            undocked = replanning.with_undocked(past, trucks)
            return type(self)(instance, replanning.as_it_stands(day, plan, undocked))

        replanned = with_a_feasible_plan(after_undocking)
        # Which trucks must be late depends on the past.
        outdated = set(self._bound_to_be_late())
        instance.warnings[:] = [one for one in instance.warnings if one not in outdated]
        for message in replanned._bound_to_be_late():
            instance.warnings.append(message)
            if message not in outdated:
                warn(message)
        return replanned

    def input_warnings(self) -> Iterable[str]:
        yield from plausibility.input_warnings(self.instance, self.day)
        yield from self._bound_to_be_late()

    def _bound_to_be_late(self) -> Iterable[str]:
        return plausibility.bound_to_be_late(self.instance, self.day, self.arrays, self.shift)

    def plan_warnings(self, solution: Solution) -> Iterable[str]:
        return plausibility.of_the_past(day_of(self.day, solution.plan))

    def obstacles(self) -> list[str]:
        return (
            list(obstacles(self.day, self.arrays, self.shift)) if self.day.has_shift_rules else []
        )

    @cached_property
    def data(self) -> Data:
        return operator_data(self.arrays, self.shift)

    def group_layout(self) -> Queues:
        return Queues(self.day, self.encoding, self.instance)

    def check(self, plan: Plan) -> Solution:
        return checker.check(self.day, plan)

    def costs(self, genomes: Ints) -> Costs:
        totals = self.encoding.totals(genomes)
        return Costs(totals[:, self.columns], totals[:, VIOLATION])

    def leading_costs(self, genomes: Ints) -> Floats:
        return self.encoding.totals(genomes)[:, LATENESS]

    def recommendation_keys(self, genomes: Ints) -> Floats:
        totals = self.encoding.totals(genomes)
        service = totals[:, SERVICE] + MINUTES_FOR_A_CHANGE * totals[:, CHANGES]
        return np.column_stack([totals[:, LATENESS], service, totals[:, CHANGES]])

    def violations(self, genomes: Ints) -> Floats:
        return self.encoding.totals(genomes)[:, VIOLATION]

    def require_noise(self) -> None:
        """Any plan can be simulated. With no noise, every replication is the plan itself."""

    def simulate(self, genomes: Ints, scenarios: Scenarios) -> Floats:
        rows_of: dict[bytes, list[int]] = {}
        for row, genes in enumerate(genomes):
            rows_of.setdefault(genes.tobytes(), []).append(row)
        values = np.empty((len(genomes), len(self.objectives)))
        for rows in rows_of.values():
            schedule = self.encoding.schedule(genomes[rows[0]])
            values[rows] = self.replications(schedule, scenarios[rows])[0][:, self.columns]
        return values

    def replications(self, schedule: Schedule, scenarios: Scenarios) -> tuple[Floats, Floats]:
        """For each scenario, a schedule's totals and the end of each truck."""
        totals, ends = simulator.simulate(self.shift, schedule, scenarios)
        old_door = self.shift.trucks["old_door"]
        changes = np.count_nonzero((old_door >= 0) & (old_door != schedule.door))
        return np.insert(totals, CHANGES, changes, axis=1), ends

    def observe(self, plan: Plan, scenarios: Scenarios) -> Floats:
        """After the objectives come the four measures, and whether each due truck is late."""
        if (day := day_of(self.day, plan)) is not self.day:
            return TruckScheduling(self.instance, day).observe(plan, scenarios)
        totals, ends = self.replications(self.dispatcher.schedule_of(plan), scenarios)
        due = self.shift.trucks["due"]
        is_late = ends[:, due < np.inf] > due[due < np.inf] + 1e-4
        return np.hstack([totals[:, self.columns], totals[:, : len(MEASURES)], is_late])

    def describe(self, solution: Solution, sample: Sample) -> Solution:
        first = len(self.objectives)
        spreads = {name: sample.spread(first + n) for n, name in enumerate(MEASURES)}
        due = (truck for truck in self.day.trucks if truck.due is not None)
        chances = zip(due, sample.means[first + len(MEASURES) :].tolist(), strict=True)
        tables = {
            "simulation": [{"measure": name, **spread} for name, spread in spreads.items()],
            "chance_of_being_late": [
                {"truck": truck.name, "due": truck.due, "chance": round(chance, 6)}
                for truck, chance in sorted(chances, key=lambda pair: -pair[1])
            ],
        }
        details = solution.details | {name: rows for name, rows in tables.items() if rows}
        means = {name: spread["mean"] for name, spread in spreads.items()}
        return replace(
            solution, details=details, breakdown=means if self.noisy else solution.breakdown
        )

    def decode(self, genes: Ints) -> Plan:
        return self._plan_of_schedule(self.encoding.schedule(self.genome.require(genes)[0]))

    def _plan_of_schedule(self, plan: Schedule) -> Plan:
        day = self.day
        rows = zip(day.trucks, *(part.tolist() for part in plan[:4]), strict=True)
        schedule = [
            {"truck": truck.name, "door": day.doors[door].name, "start": start}
            | ({"forklifts": forklifts} if day.has_shift_rules else {})
            | ({"begin": begin} if truck.is_docked else {})
            for truck, door, forklifts, start, begin in rows
        ]
        return {"schedule": schedule} | ({"past": past_rows(day)} if day.has_a_past else {})

    def encode(self, plan: Plan) -> Ints:
        return self.encoding.genes_of(self.dispatcher.schedule_of(plan))

    def baseline(self) -> Plan:
        dispatcher = self.dispatcher
        return self.decode(dispatcher.old_doors() if self.day.old_plan else dispatcher.plans[0])

    def first_genomes(self, count: int, rng: np.random.Generator) -> Ints:
        """The best dispatching rule, and then trucks served with ever less heed to who came first.

        In a re-plan, the second keeps the old plan's doors and order.
        """
        blur = np.linspace(0, 1, count) ** 2 * (np.ptp(self.arrays.arrival) + 1) / 4
        noise = rng.normal(size=(count, len(self.day.trucks))) * blur[:, None]
        genomes = np.array([*map(self.encoding.first_come, self.shift.trucks["release"] + noise)])
        genomes[:1] = self.dispatcher.plans[0]
        if self.day.old_plan:
            genomes[1:2] = self.dispatcher.old_doors()
        return genomes

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        if (day := day_of(self.day, plan)) is not self.day:
            return TruckScheduling(self.instance, day).moved(plan, item, to, at)
        return self._plan_of_schedule(moved_schedule(day, self.shift, plan, item, to, at))

    def present(self, solution: Solution) -> dict[str, Rows]:
        return views.tables(day_of(self.day, solution.plan), self.instance, solution)

    def plan_highlights(self, solution: Solution) -> list[tuple[str, str]]:
        return views.highlights(day_of(self.day, solution.plan), solution)

    def gantt(self, solutions: list[Solution]) -> dict[str, Any]:
        return views.gantt(
            day_of(self.day, solutions[0].plan) if solutions else self.day, solutions
        )

    def draw(self, solution: Solution, figure: "Figure") -> None:
        picture.draw(day_of(self.day, solution.plan), solution, figure)
