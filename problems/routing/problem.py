"""Location-routing with pickups and deliveries, of which the capacitated VRP is a special case."""

import copy
import itertools
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...tables import Column, Instance, Schema, Table, counting, number, one_of
from ...tables.errors import figure
from ...tables.values import cells
from ..files import PlanFile
from ..genome import Floats, Ints
from ..items import NONE
from ..network import Network, plausibility
from ..network.drivers import HANDOUTS, SHEETS, Drive, Drivers
from ..network.plan_map import PlanMap
from ..network.tables import SETTINGS, SIDES, tables
from ..network.windows import Windows
from ..solution import Costs, Plan, Rows, Solution
from ..terms.problem import TakesTerms
from . import generator, moving, picture, views
from .checker import Checker
from .construction import group, handover_for, nearest_first
from .cost import batch_costs, genome_cost
from .data import Route, RoutingData, build_data
from .day.cost import Day, breaks_of, day_cost, day_costs
from .day.data import day_data, refuse_long_legs, require_whole_breaks, rules_in_use
from .day.repair import mended_routes
from .day.splitting import with_orders_split
from .encoding import Encoding
from .formats import multi_depot, solomon, vrplib
from .formats.solution_file import SolutionFile, TourFile
from .groups import Routes
from .limits import Handover
from .noise import risks
from .noise.data import noise_warnings, read_noise
from .noise.problem import Simulated
from .obstacles import obstacles
from .operator_data import Data, operator_data
from .repair import cut_routes
from .savings import savings_routes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_FOR_SAVINGS = 2000
"""On more sites than this, the construction would take seconds."""


def route_name(cell: Any) -> int | str:
    name = cells.name(cell)
    return (
        int(name)
        if name.isascii() and name.isdigit() and len(name) < 10 and name == str(int(name))
        else name
    )


def _with_fleet_sides(instance: Instance) -> Instance:
    """With no suppliers there is nothing to pick up, so a vehicle need not say that it delivers."""
    fleet = instance["fleet"]
    if len(instance["suppliers"]):
        fault = "there are suppliers, so say whether this vehicle is for pickup or delivery."
        fleet.refuse(((row, fault) for row, side in enumerate(fleet["side"]) if not side), "side")
    sides = {"side": [side or SIDES[1] for side in fleet["side"]]}
    filled = replace(fleet, columns=fleet.columns | sides)
    return replace(instance, tables=instance.tables | {"fleet": filled})


def _dear_skip_cost(data: RoutingData) -> str:
    """Return a round sum that is well above the cost of a route to any one site."""
    trips = data.round_trips().min(axis=1)
    alone = trips.max(where=trips < data.no_link, initial=0) * data.fleet.rate.max()
    return figure(10.0 ** np.ceil(np.log10(3 * (alone + data.fleet.fixed_cost.max()) + 1)))


class Routing(TakesTerms, Simulated):
    """Plan the pickup and delivery routes, and with them the docks that they start from."""

    name = "routing"
    tables = tables(needs_fleet=True)
    settings = SETTINGS
    printed_tables = ("unserved",)
    detail_tables: tuple[str, ...] = (SHEETS, "routes", "open_docks", *risks.TABLES)
    handouts = HANDOUTS
    formats = (vrplib.FORMAT, solomon.FORMAT, multi_depot.CORDEAU, multi_depot.PRODHON)
    examples = generator.EXAMPLES
    generators = generator.GENERATORS
    supports = "near", "costs", "prices", "ordered"
    operators: Mapping[str, str] = {
        "mutation": "near-insert+near-inversion+near-swap+near-tails+insert+random-reset"
    }
    slow_first_genomes = True
    release: Floats | None = None
    """The soonest that each site's route may leave, in a subclass that is made for a library."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance := _with_fleet_sides(instance))
        self.orders, self._parts = with_orders_split(instance)
        """The instance, in which each part of a split order is a site."""
        orders = self.orders
        self.network = network = Network.from_tables(orders)
        self.windows = Windows.from_tables(orders)
        self.arrays, self.vehicles = build_data(orders, network, self.windows)
        require_whole_breaks(orders)
        rules = None
        if rules_in_use(orders, self.windows):
            rules = day_data(orders, self.arrays, self.windows, self.vehicles)
        self.noise = read_noise(orders)
        self.noisy = instance.settings["expected"] == "yes"
        self._drivers = Drivers(orders, network, self.windows)
        self.checker = Checker(orders, network, self.windows)
        self._encoding = Encoding(self.arrays, rules)
        self.genome = self._encoding.genome
        self.sides = self._encoding.sides
        self.day = rules and Day(self.arrays, rules, self.sides)
        """The rules of a delivery day, if it has any."""
        if rules:
            refuse_long_legs(instance.source, network, self.arrays, rules)
            self.detail_tables = (*self.detail_tables, "unserved")
            # Breaks are no genes. With suppliers, the quickest for each route may not be the best.
            self.may_miss_the_best = rules.has_choices and not network.is_stocked
        columns = (
            Column("route", route_name, among=("route",)),
            Column("dock", one_of("dock", network.docks)),
            Column("vehicle", one_of("vehicle", self.vehicles)),
            Column("stop", number),
            Column("site", one_of("site", [*network.sites, *self._parts])),
            Column("trip", counting, True, lenient=True),
            Column("break", cells.yes_or_no, True, lenient=True),
        )
        self.plan_tables = (Schema("stops", columns),)
        if network.is_stocked and (form := SolutionFile.of(orders)):
            self.plan_files: Mapping[str, PlanFile] = {".sol": form, ".tour": TourFile(form)}

    def plan_of(self, tables: Mapping[str, Table]) -> Plan:
        """A site whose order is split may stand by its own name, once for each part in turn."""
        left = {name: iter(parts) for name, parts in self._parts.items()}
        stops = []
        for row in tables["stops"]:
            site = next(left.get(row["site"], iter(())), row["site"])
            stops.append(
                {name: cell for name, cell in row.items() if cell is not None} | {"site": site}
            )
        return {"stops": stops}

    def pinned(self, dock_of: Ints) -> "Routing":
        """A variant to search, with every site tied to a dock. Its genomes are ours too."""
        variant = copy.copy(self)
        variant.arrays = self.arrays._replace(places=self.arrays.places.copy())
        variant.arrays.places["pin"][: len(dock_of)] = dock_of
        variant.day = self.day and self.day._replace(data=variant.arrays)
        return variant

    @cached_property
    def data(self) -> Data:
        return operator_data(self.arrays, self.windows)

    def group_layout(self) -> Routes:
        return Routes(self.network, self.arrays, self.sides, self.vehicles, self.orders, self.day)

    def check(self, plan: Plan) -> Solution:
        return self.checker.check(plan)

    def input_warnings(self) -> Iterable[str]:
        return [*plausibility.of_routing(self.instance), *noise_warnings(self.instance)]

    def plan_warnings(self, solution: Solution) -> Iterable[str]:
        routes: dict[tuple[Any, str], list[str]] = {}
        for row in solution.plan["stops"]:
            routes.setdefault((row["route"], row["dock"]), []).append(row["site"])
        tours = ([dock, *sites, dock] for (_, dock), sites in routes.items())
        legs = (leg for tour in tours for leg in itertools.pairwise(tour))
        return plausibility.of_rounding(self.network, legs, solution.objectives["cost"])

    def obstacles(self) -> list[str]:
        return obstacles(self.network, self.arrays, self.windows, self.day and self.day.rules)

    def advice_without_a_plan(self) -> list[str]:
        if not self.arrays.must_be_served[self.arrays.suppliers :].any():
            return []
        advice = "to plan the rest and see which orders are left out, say what one costs"
        return [f"{advice}: --set skip_cost={_dear_skip_cost(self.arrays)}."]

    def costs(self, genomes: Ints) -> Costs:
        return self.planned_costs(genomes)

    def planned_costs(self, genomes: Ints) -> Costs:
        if self.day:
            return Costs(*day_costs(self.day, genomes))
        return Costs(*batch_costs(self.arrays, self.sides, genomes))

    def cost_kernel(self) -> tuple[Any, Any]:
        return (day_cost, self.day) if self.day else (genome_cost, (self.arrays, self.sides))

    def repair(self, genomes: Ints) -> None:
        for row in np.flatnonzero(self.planned_costs(genomes).violation):
            self._cut(genomes[row], Handover.loosest(self.arrays))

    def _cut(self, genes: Ints, handover: Handover) -> None:
        if self.day:
            genes[:] = self.genes(mended_routes(self.day, genes, handover))
            return
        used = np.zeros(len(self.vehicles), dtype=np.int64)
        for index, side in enumerate(self.sides):
            vehicles = self.arrays.fleet.of(index)
            cut_routes(self.arrays, side, (vehicles.start, vehicles.stop), handover, genes, used)

    def first_genomes(self, count: int, rng: np.random.Generator) -> Ints:
        data = self.arrays
        genomes = []
        for _ in range(count):
            # Docks open in random order, until they are enough and perhaps a few more.
            order = np.lexsort(
                (
                    rng.random(len(data.fixed_cost)),
                    ~np.isin(range(len(data.fixed_cost)), data.pin),
                )
            )
            load = max(data.quantity[data.side(side)].sum() for side in range(2))
            fewest = max(
                data.throughput[order].cumsum().searchsorted(load) + 1,
                len(set(data.pin) - {NONE}),
            )
            size = fewest + rng.geometric(0.5) - 1 if data.fixed_cost.any() else len(order)
            genomes.append(self.quick_plan(order[: max(min(size, data.max_open), 1)], rng))
        return np.array(genomes)

    def constructed_genome(self, rng: np.random.Generator) -> Ints:
        """Clarke and Wright's savings, from the docks of a first genome."""
        genes = self.first_genomes(1, rng)[0]
        if self.day or self.arrays.sites > MOST_FOR_SAVINGS:
            return genes
        dock_of = np.zeros(self.arrays.sites, np.int64)
        for route in self.routes(genes):
            dock_of[route.sites] = route.dock
        return self.genes(savings_routes(self.arrays, dock_of))

    def quick_plan(self, docks: Ints, rng: np.random.Generator) -> Ints:
        """Sites go to the cheapest of these docks, in nearest-first order, cut into routes."""
        data = self.arrays
        dock_of = group(data, docks)
        routes = []
        for side in range(2):
            sites = rng.permutation(data.side(side)).astype(np.int64)
            for dock in np.unique(dock_of[sites]).tolist():
                usable = data.fleet.at(dock, side) or data.fleet.of(side)
                largest = max(usable, key=data.fleet.capacity.__getitem__)
                order = nearest_first(data.cost, sites[dock_of[sites] == dock])
                routes.append(Route(dock, largest, order.tolist()))
        genes = self.genes(routes)
        self._cut(genes, handover_for(data, dock_of))
        return genes

    def routes(self, genes: Ints) -> list[Route]:
        return self._encoding.routes(genes)

    def genes(self, routes: Iterable[Route]) -> Ints:
        return self._encoding.genes(routes)

    def decode(self, genes: Ints) -> Plan:
        genes = self.genome.require(genes)[0]
        has_breaks = self.day and self.day.rules.break_after < np.inf
        rests = breaks_of(self.day, genes) if self.day and has_breaks else None
        return self._encoding.plan(self.network, self.vehicles, genes, rests)

    def encode(self, plan: Plan) -> Ints:
        return self._encoding.genes_of(self.network, self.vehicles, plan)

    def _drives(self, solution: Solution) -> list[Drive]:
        return views.drives(self.checker, solution)

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        return moving.moved(self, plan, item, to, at)

    def present(self, solution: Solution) -> dict[str, Rows]:
        times = "leaves", "arrives", "begins"
        sheets = self._drivers.sheets(self._drives(solution))
        return self.windows.present(solution.plan | solution.details, times) | {SHEETS: sheets}

    def plan_map(self, solution: Solution) -> PlanMap:
        plan_map = self._drivers.plan_map(self._drives(solution))
        chances = risks.by_site(solution)
        sites = enumerate(self.network.sites)
        return plan_map._replace(
            risks=[(n, *chances[site]) for n, site in sites if site in chances]
        )

    def plan_highlights(self, solution: Solution) -> list[tuple[str, str]]:
        own = views.highlights(self._drivers, self._drives(solution), solution)
        return own + risks.highlights(solution)

    def draw(self, solution: Solution, figure: "Figure") -> None:
        picture.draw(self.network, self.windows, solution, figure)
