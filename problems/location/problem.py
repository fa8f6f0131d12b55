"""Single-source capacitated facility location, with periods and stock at each dock."""

import copy
import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...tables import Column, Instance, Schema, one_of, whole
from ..genome import Floats, Genome, Integers, Ints
from ..moving import named
from ..network import Network, generator, plausibility
from ..network.plan_map import PlanMap
from ..network.tables import SETTINGS, tables
from ..options import whole_number
from ..solution import Costs, Plan, Rows, Solution
from ..terms.problem import TakesTerms
from . import checker, formats, picture, views
from .cost import batch_costs, genome_cost, new_totals
from .data import LocationData, build_data
from .groups import Docks
from .obstacles import obstacles
from .operator_data import Data, operator_data
from .repair import repair

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Location(TakesTerms):
    """Choose the docks to open, and give each supplier and retailer a dock and a period."""

    name = "location"
    tables = tables(needs_fleet=False)
    settings = SETTINGS
    detail_tables = ("open_docks", "stock")
    formats = formats.FORMATS
    examples: ClassVar = {"region-docks": generator.example("location")}
    generators = generator.GENERATORS
    supports = "near", "costs", "prices"
    operators: Mapping[str, str] = {"mutation": "random-reset+swap"}

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.network = network = Network.from_tables(instance)
        self._adopt(build_data(instance, network))
        self._rules = checker.Rules.of(instance)
        columns = (
            Column("site", one_of("site", network.sites)),
            Column("dock", one_of("dock", network.docks)),
            Column("period", whole, optional=True),
        )
        self.plan_tables = (Schema("assignments", columns),)

    def _adopt(self, data: LocationData) -> None:
        self.arrays = data
        sites, docks = data.leg.shape
        periods = Integers(data.earliest, data.latest if data.periods else data.earliest, "periods")
        self.genome = Genome(
            Integers(0, [docks - 1] * sites, "docks").saying("Each site's dock."),
            periods.saying("Each site's period, counted from 0."),
        )

    def timeless(self, leg: Floats) -> "Location":
        """A variant to search, with these legs and only the rules that routing has too."""
        variant = copy.copy(self)
        vars(variant).pop("data", None)
        start = np.zeros(len(leg), np.int64)
        docks = len(self.network.docks)
        variant._adopt(
            self.arrays._replace(
                leg=leg,
                earliest=start,
                latest=start,
                periods=min(self.arrays.periods, 1),
                budget=math.inf,
                holding_cost=np.zeros(docks),
                storage=np.full(docks, math.inf),
            )
        )
        periods = min(self._rules.periods, 1)
        windows = [(1, 1)] * len(leg)
        variant._rules = checker.Rules(windows, periods, math.inf, [math.inf] * docks, [0] * docks)
        return variant

    @cached_property
    def data(self) -> Data:
        return operator_data(self.arrays)

    def group_layout(self) -> Docks:
        return Docks(self.network, self.arrays, self.instance)

    def check(self, plan: Plan) -> Solution:
        return checker.check(self.network, self._rules, plan)

    def costs(self, genomes: Ints) -> Costs:
        return Costs(*batch_costs(self.arrays, new_totals(self.arrays), genomes))

    def cost_kernel(self) -> tuple[Any, Any]:
        return genome_cost, (self.arrays, new_totals(self.arrays))

    def repair(self, genomes: Ints) -> None:
        repair(self.arrays, new_totals(self.arrays), genomes)

    def first_genomes(self, count: int, rng: np.random.Generator) -> Ints:
        """Each opens some docks at random, and sends every site to the nearest of them."""
        genomes = self.genome.sample(count, rng)
        data = self.arrays
        enough = np.sort(data.throughput)[::-1].cumsum() >= data.quantity[data.suppliers :].sum()
        fewest = min(int(enough.argmax()) + 1, data.max_open)
        for genes in genomes:
            size = min(fewest + rng.geometric(1 / (1 + fewest)) - 1, data.max_open)
            docks = rng.permutation(len(data.fixed_cost))[: max(size, 1)]
            genes[: len(data.leg)] = docks[data.leg[:, docks].argmin(axis=1)]
        return genomes

    def input_warnings(self) -> Iterable[str]:
        return plausibility.of_location(self.instance)

    def plan_warnings(self, solution: Solution) -> Iterable[str]:
        suppliers = set(self.instance["suppliers"]["supplier"])
        pairs = ((row["site"], row["dock"]) for row in solution.plan["assignments"])
        legs = (pair if pair[0] in suppliers else pair[::-1] for pair in pairs)
        return plausibility.of_rounding(self.network, legs, solution.objectives["cost"])

    def obstacles(self) -> list[str]:
        return obstacles(self.network, self.arrays)

    def decode(self, genes: Ints) -> Plan:
        docks, periods = self.genome.require(genes)[0].reshape(2, -1).tolist()
        rows = zip(self.network.sites, docks, periods, strict=True)
        return {
            "assignments": [
                {"site": s, "dock": self.network.docks[d], "period": p + 1} for s, d, p in rows
            ]
        }

    def encode(self, plan: Plan) -> Ints:
        rows = {row["site"]: row for row in plan["assignments"]}
        docks = {name: dock for dock, name in enumerate(self.network.docks)}
        given = [rows.get(site, {}) for site in self.network.sites]
        periods = [(row.get("period") or 1) - 1 for row in given]
        return self.genome.from_reals(
            [docks.get(row.get("dock", ""), 0) for row in given] + periods
        )

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        """`at` is a period."""
        site = named("site", item, self.network.sites)
        rows = {row["site"]: row for row in plan["assignments"]}
        row = rows.get(site, {"site": site, "dock": self.network.docks[0]})
        if to is not None:
            row = row | {"dock": named("dock", to, self.network.docks)}
        if at is not None:
            row = row | {"period": whole_number("the period", at, least=1)}
        return {"assignments": list((rows | {site: row}).values())}

    def present(self, solution: Solution) -> dict[str, Rows]:
        return views.tables(self.instance, self.network, solution)

    def plan_map(self, solution: Solution) -> PlanMap:
        return views.plan_map(self.instance, self.network, solution)

    def plan_highlights(self, solution: Solution) -> list[tuple[str, str]]:
        return views.highlights(self.network, solution)

    def draw(self, solution: Solution, figure: "Figure") -> None:
        picture.draw(self.network, solution, figure)
