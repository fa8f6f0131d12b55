"""The transshipment problem of Aiello, Enea and Muriana: network flows in whole trucks."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...tables import Column, Instance, Schema, amount, one_of
from ...tables.errors import InputError
from ..genome import Floats, Ints
from ..moving import named, refuse_place
from ..noisy import NoisyProblem, Scenarios
from ..sample import Sample
from ..solution import Costs, Plan, Rows, Solution
from ..terms.problem import TakesTerms
from . import checker, generator, picture, simulator
from .cost import batch_costs, build_genome, genome_cost, read_flows, write_genes
from .data import build_data
from .groups import Paths
from .obstacles import obstacles
from .operator_data import Data, operator_data
from .repair import new_stocks, repair
from .tables import SETTINGS, TABLES, Freight, idle_lanes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VALIDATION_DRAWS = 10_000_000
"""A fifth of a second's work."""


class Transshipment(TakesTerms, NoisyProblem):
    """Ship each client's demand through cross-docks, direct or both, in whole trucks."""

    name = "transshipment"
    tables = TABLES
    settings = SETTINGS
    detail_tables = ("legs", "trucks", "simulation")
    examples = generator.EXAMPLES
    generators = generator.GENERATORS
    supports = "near", "costs", "prices"
    operators: Mapping[str, str] = {"mutation": "random-reset"}
    compiled = True
    encodes_every_plan = False

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.freight = freight = Freight.from_tables(instance)
        self.arrays, self.ways = build_data(freight, instance)
        self.genome = build_genome(self.arrays)
        self.noisy = instance.settings["objective"] == "expected-cost"
        if self.noisy:
            self.require_noise()
        self.validation = int(np.clip(VALIDATION_DRAWS // len(freight.demand), 1000, 100_000))
        columns = (
            Column("product", one_of("product", freight.rates)),
            Column("supplier", one_of("supplier", freight.suppliers)),
            Column("dock", one_of("dock", freight.docks), optional=True),
            Column("client", one_of("client", freight.clients)),
            Column("quantity", amount),
        )
        self.plan_tables = (Schema("shipments", columns),)

    def input_warnings(self) -> Iterable[str]:
        return idle_lanes(self.freight, self.instance["lanes"])

    @property
    def has_spread(self) -> bool:
        return bool(self.arrays.std.any())

    def require_noise(self) -> None:
        if not self.has_spread:
            raise InputError(
                f"{self.instance['demand'].place}: no demand has a std, so there is nothing to "
                "simulate. Fill in the column std, or ask only for the cost at mean demand."
            )

    def with_settings(self, **settings: Any) -> "Transshipment":
        return type(self)(replace(self.instance, settings=self.instance.settings | settings))

    def at_demand(self, factor: float) -> "Transshipment":
        """The same plans, simulated with every mean scaled and every std left alone."""
        variant = copy.copy(self)
        variant.arrays = self.arrays._replace(
            mean=np.multiply(factor, self.arrays.quantity, dtype=float)
        )
        return variant

    @cached_property
    def data(self) -> Data:
        return operator_data(self.freight, self.arrays)

    def group_layout(self) -> Paths:
        return Paths(self.freight, self.arrays, self.ways, self.instance)

    def check(self, plan: Plan) -> Solution:
        return checker.check(self.freight, plan)

    def costs(self, genomes: Ints) -> Costs:
        """At mean demand."""
        return Costs(*batch_costs(self.arrays, genomes))

    def violations(self, genomes: Ints) -> Floats:
        return batch_costs(self.arrays, genomes)[1]

    def cost_kernel(self) -> tuple[Any, Any]:
        return genome_cost, self.arrays

    def repair(self, genomes: Ints) -> None:
        repair(self.arrays, new_stocks(self.arrays), genomes)

    def first_genomes(self, count: int, rng: np.random.Generator) -> Ints:
        """Nothing is split, and paths that are cheap in full trucks are the likelier."""
        genomes = np.zeros((count, len(self.genome)), np.int64)
        demands = len(self.arrays.quantity)
        leaning = rng.random((count, demands)) ** rng.uniform(1, 8, (count, 1))
        genomes[:, :demands] = leaning * (self.genome.high[:demands] + 1)
        genomes[:, demands:] = self.genome.low[demands:] // 2
        return genomes

    def cheapest_genes(self) -> Ints:
        """Each demand by the path that is cheapest in full trucks, as far as supply allows."""
        genomes = self.genome.low[None] // 2
        self.repair(genomes)
        return genomes[0]

    def obstacles(self) -> list[str]:
        return obstacles(self.freight, self.arrays, self.flows(self.cheapest_genes()))

    def simulate(self, genomes: Ints, scenarios: Scenarios) -> Floats:
        return simulator.batch_costs(self.arrays, genomes, scenarios)

    def observe(self, plan: Plan, scenarios: Scenarios) -> Floats:
        shares = simulator.shares_of(self.arrays, self._planned(plan))
        return simulator.observe(self.arrays, shares, scenarios).T

    def describe(self, solution: Solution, sample: Sample) -> Solution:
        if self.noisy:
            parts = sample.means[[simulator.FIXED, simulator.VARIABLE]].tolist()
            solution = replace(
                solution, breakdown=dict(zip(solution.breakdown, parts, strict=True))
            )
        return simulator.describe(solution, sample)

    def flows(self, genes: Ints) -> Ints:
        flows = np.zeros(len(self.ways), np.int64)
        read_flows(self.arrays, genes, flows)
        return flows

    def genes(self, flows: Ints) -> Ints:
        genes = self.genome.low // 2
        write_genes(self.arrays, flows, genes)
        return genes

    def decode(self, genes: Ints) -> Plan:
        flows = self.flows(self.genome.require(genes)[0])
        rows = ((*self.ways[path], int(flows[path])) for path in np.flatnonzero(flows))
        return {"shipments": [dict(zip(checker.COLUMNS, row, strict=True)) for row in rows]}

    def encode(self, plan: Plan) -> Ints:
        return self.genome.from_reals(self.genes(self._planned(plan)))

    @cached_property
    def _path_of(self) -> dict[tuple[Any, ...], int]:
        return {way: path for path, way in enumerate(self.ways)}

    def _planned(self, plan: Plan) -> Ints:
        flows = np.zeros(len(self.ways), np.int64)
        for row in plan["shipments"]:
            path = self._path_of.get(tuple(map(row.get, checker.COLUMNS[:-1])))
            if path is not None:
                flows[path] += int(row["quantity"])
        return flows

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        """`item` is a client, or one demand as `client.product`. `to` is a dock, or `direct`."""
        refuse_place(self, at)
        demands = self.freight.demand
        items = {f"{client}.{product}": [(client, product)] for client, product in demands}
        items |= {name: [one for one in demands if one[0] == name] for name in self.freight.clients}
        chosen = items[named("client", item, items)]
        dock = named("dock", to, ["direct", *self.freight.docks])
        way = {"dock": dock if dock in self.freight.docks else None}
        rows = [
            row | way if (row["client"], row["product"]) in chosen else row
            for row in plan["shipments"]
        ]
        return {"shipments": rows}

    def present(self, solution: Solution) -> dict[str, Rows]:
        tables = super().present(solution)
        return {name: rows for name, rows in tables.items() if name != "histogram"}

    def draw(self, solution: Solution, figure: "Figure") -> None:
        picture.draw(self.freight, solution, figure)
