"""Freight flow: fixed departures (Boysen, Briskorn and Tschöke 2013), with a crew and a floor."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ...tables import Instance, Table
from ...tables.errors import recorded_warnings, warn
from ..genome import Floats, Ints
from ..items import NONE
from ..noisy import NoisyProblem, Scenarios
from ..plans import PlanSource, read_plan
from ..sample import Sample
from ..solution import Costs, Plan, Rows, Solution
from ..terminal.reading import read_now, time_of_a_replan
from ..terminal.terminal import MINUTES_FOR_A_CHANGE, tidy
from ..terms.problem import TakesTerms
from . import checker, generator, picture, plausibility, replanning, simulator, views
from .cost import (
    CHANGES,
    COST,
    VIOLATION,
    best_of,
    genome_cost,
    genome_totals,
    small_changes,
    timed,
)
from .data import flow_data
from .dispatching import Dispatcher
from .encoding import Encoding, flow_of, genes_of, genome_of
from .groups import Doors
from .moving import moved_flow
from .night import Night
from .obstacles import obstacles
from .operator_data import Data, operator_data
from .past import night_of, past_tables
from .plan_tables import plan_of, plan_tables
from .reach import Reach
from .reading import hours_of, read_night
from .tables import SETTINGS, TABLES
from .timing import Flow

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VALIDATION_VISITS = 200_000
"""Trucks times replications: about a tenth of a second's work for each plan."""


class FreightFlow(TakesTerms, NoisyProblem):
    """Give each truck a door and a start and each shipment a trailer, so that little is missed."""

    name = "freight-flow"
    tables = TABLES
    settings = SETTINGS
    printed_tables = ("changes", "missed")
    detail_tables = (
        *views.HANDOUTS,
        *("missed", "late", "changes", "changed_loads", "simulation", "chance_of_being_missed"),
    )
    handouts = views.HANDOUTS
    figure_units = views.UNITS
    examples = generator.EXAMPLES
    generators = generator.GENERATORS
    supports = "near", "costs", "prices", "ordered"
    operators: Mapping[str, str] = {"mutation": "creep"}
    baseline_name = "a dispatcher"
    compiled: ClassVar[bool] = True
    slow_first_genomes = True
    encodes_every_plan = False

    def __init__(self, instance: Instance, night: Night | None = None) -> None:
        super().__init__(instance)
        self.night = night = night or read_night(instance)
        self.arrays = flow_data(night)
        self.genome = genome_of(self.arrays)
        self.encoding = Encoding(self.arrays, self.genome.high)
        self.dispatcher = Dispatcher(night, self.encoding)
        self.noisy = night.is_noisy
        self.validation = int(np.clip(VALIDATION_VISITS // len(night.trucks), 200, 10_000))
        self.plan_tables = plan_tables(night)
        self.change_cost = 0.0
        """What a truck at another door counts as, in recommending a re-plan."""
        if night.old_plan is not None:
            self.objectives = self.model_objectives = ("cost", "changes")
            self.change_cost = MINUTES_FOR_A_CHANGE * (self.arrays.work_cost or 1.0)
            self.baseline_name = "the old plan, delayed"
            self.recommendation = (
                f"it has the least cost with {tidy(self.change_cost)} added for each change "
                f"of door, and {tidy(self.arrays.work_cost or 1)} for each other change"
            )

    def plan_of(self, tables: Mapping[str, Table]) -> Plan:
        return plan_of(self.night, tables, is_old=bool(self.plan_tables[0].key))

    def replanned(self, old_plan: PlanSource, now: Any) -> "FreightFlow":
        """The problem of mending `old_plan` at the time `now`, or else at the setting's."""
        night = read_night(self.instance) if self.night.has_a_past else self.night
        now = time_of_a_replan(now, night.settings)
        reader = copy.copy(self)
        reader.plan_tables = plan_tables(night, is_old=True)
        with recorded_warnings() as said:
            minutes = read_now(now, night.calendar, hours_of(night.trucks), self.instance.source)
            current = replanning.as_it_stands(night, read_plan(reader, old_plan), minutes)
        # Which freight must be missed depends on the past.
        outdated = set(plausibility.hopeless(self.instance, self.night))
        hopeless = list(plausibility.hopeless(self.instance, current))
        for message in hopeless:
            if message not in outdated:
                warn(message)
        kept = [message for message in self.instance.warnings if message not in outdated]
        settings = night.settings | {"now": now}
        instance = replace(self.instance, settings=settings, warnings=[*kept, *said, *hopeless])
        return type(self)(instance, current)

    def input_warnings(self) -> Iterable[str]:
        return plausibility.input_warnings(self.instance, self.night)

    def plan_warnings(self, solution: Solution) -> Iterable[str]:
        night = night_of(self.night, solution.plan)
        return plausibility.of_the_past(night) if night.has_a_past else ()

    def obstacles(self) -> list[str]:
        return list(obstacles(self.night))

    @cached_property
    def can_be_loaded(self) -> NDArray[np.bool_]:
        """Whether each shipment could make a trailer if it had the terminal to itself."""
        reach = Reach(self.night)
        return np.array([bool(reach.trailers(n)[0]) for n in range(len(self.night.shipments))])

    @cached_property
    def data(self) -> Data:
        return operator_data(self.night, self.arrays)

    def group_layout(self) -> Doors:
        return Doors(self.night, self.arrays, self.instance)

    def check(self, plan: Plan) -> Solution:
        return checker.check(self.night, plan)

    def costs(self, genomes: Ints) -> Costs:
        totals = genome_totals(self.arrays, genomes)
        return Costs(totals[:, : 1 + bool(self.change_cost)], totals[:, VIOLATION])

    def cost_kernel(self) -> tuple[Any, Any] | None:
        return None if self.change_cost else (genome_cost, self.arrays)

    def recommendation_keys(self, genomes: Ints) -> Floats:
        totals = genome_totals(self.arrays, genomes)
        small = np.array([small_changes(self.arrays, genes) for genes in genomes])
        changes = totals[:, CHANGES] + small / MINUTES_FOR_A_CHANGE
        weighed = totals[:, COST] + self.change_cost * changes
        # Terms are added to the second column.
        return np.column_stack([np.zeros(len(totals)), weighed, totals[:, CHANGES]])

    def violations(self, genomes: Ints) -> Floats:
        return genome_totals(self.arrays, genomes)[:, VIOLATION]

    def require_noise(self) -> None:
        """Any plan can be simulated. With no noise, every replication is the plan itself."""

    def simulate(self, genomes: Ints, scenarios: Scenarios) -> Floats:
        distinct, rows = np.unique(genomes, axis=0, return_inverse=True)
        values = genome_totals(self.arrays, distinct)[rows.ravel(), : 1 + bool(self.change_cost)]
        for number, genes in enumerate(distinct):
            own = rows.ravel() == number
            flow = timed(self.arrays, genes)
            values[own, COST] = simulator.simulate(self.arrays, flow, scenarios[own], False)[:, 0]
        return values

    def observe(self, plan: Plan, scenarios: Scenarios) -> Floats:
        """After the objectives come the simulator's measures, and which shipments are missed."""
        if (night := night_of(self.night, plan)) is not self.night:
            return FreightFlow(self.instance, night).observe(plan, scenarios)
        genes = self.encode(plan)
        rows = simulator.simulate(self.arrays, timed(self.arrays, genes), scenarios, True)
        objectives = np.repeat(FreightFlow.costs(self, genes[None]).objectives, len(rows), axis=0)
        objectives[:, COST] = rows[:, simulator.COST]
        return np.hstack([objectives, rows])

    def describe(self, solution: Solution, sample: Sample) -> Solution:
        first = 1 + bool(self.change_cost)
        spreads = {name: sample.spread(first + n) for n, name in enumerate(simulator.MEASURES)}
        chances = zip(solution.plan["loads"], sample.means[first + len(spreads) :], strict=True)
        tables = {
            "simulation": [{"measure": name, **spread} for name, spread in spreads.items()],
            "chance_of_being_missed": [
                {"shipment": row["shipment"], "truck": row["truck"], "chance": tidy(chance)}
                for row, chance in sorted(chances, key=lambda pair: -pair[1])
                if chance and row["truck"]
            ],
        }
        details = solution.details | {name: rows for name, rows in tables.items() if rows}
        means = {name: spread["mean"] for name, spread in spreads.items()} if self.noisy else {}
        return replace(solution, details=details, breakdown=solution.breakdown | means)

    def decode(self, genes: Ints) -> Plan:
        return self._plan_of_flow(timed(self.arrays, self.genome.require(genes)[0]))

    def _plan_of_flow(self, flow: Flow) -> Plan:
        night = self.night
        stays = flow.stays[["door", "start", "forklifts", "loading"]].tolist()
        schedule = [
            {"truck": truck.name, "door": night.doors[door].name, "start": tidy(start)}
            | {"forklifts": forklifts, "loading": tidy(loading) if loading > -np.inf else None}
            for truck, (door, start, forklifts, loading) in zip(night.trucks, stays, strict=True)
            if door != NONE
        ]
        loads = [
            {"shipment": shipment.name, "truck": night.trucks[receiver].name}
            for shipment, receiver in zip(night.shipments, flow.receiver.tolist(), strict=True)
            if receiver != NONE
        ]
        return {"schedule": schedule, "loads": loads} | past_tables(night)

    def encode(self, plan: Plan) -> Ints:
        return genes_of(self.encoding, flow_of(self.night, self.arrays, plan))

    def baseline(self) -> Plan:
        return self.decode(self.old_plan_mended if self.change_cost else self.dispatcher.plan)

    @cached_property
    def old_plan_mended(self) -> Ints:
        """In a re-plan: the genome that keeps to the old plan, and is delayed where it must be."""
        old_plan = self.night.old_plan or {}
        planned = {row["truck"] for row in old_plan["schedule"]}
        is_new = np.array([truck.name not in planned for truck in self.night.trucks])
        wishes = flow_of(self.night, self.arrays, old_plan)
        as_it_was = genes_of(self.encoding, wishes)
        return best_of(self.arrays, [as_it_was, self.dispatcher.following(wishes, is_new)])

    def first_genomes(self, count: int, rng: np.random.Generator) -> Ints:
        """Dispatchers who heed the urgencies more or less."""
        return np.array([self.dispatcher.varied(rng.random() ** 2, rng) for _ in range(count)])

    def constructed_genome(self, rng: np.random.Generator) -> Ints:
        return (self.old_plan_mended if self.change_cost else self.dispatcher.plan).copy()

    def repair(self, genomes: Ints) -> None:
        self.dispatcher.repair(genomes)

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        if (night := night_of(self.night, plan)) is not self.night:
            return FreightFlow(self.instance, night).moved(plan, item, to, at)
        return self._plan_of_flow(moved_flow(night, self.arrays, plan, item, to, at))

    def present(self, solution: Solution) -> dict[str, Rows]:
        return views.tables(night_of(self.night, solution.plan), self.instance, solution)

    def plan_highlights(self, solution: Solution) -> list[tuple[str, str]]:
        return views.highlights(night_of(self.night, solution.plan), solution)

    def gantt(self, solutions: list[Solution]) -> dict[str, Any]:
        night = night_of(self.night, solutions[0].plan) if solutions else self.night
        return views.gantt(night, solutions)

    def draw(self, solution: Solution, figure: "Figure") -> None:
        picture.draw(night_of(self.night, solution.plan), solution, figure)
