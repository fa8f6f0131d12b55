"""Vehicle routing with cross-docking: each order goes from its supplier to its own retailer."""

import itertools
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...tables import Column, Instance, Schema, number, one_of
from ...tables.errors import listed
from ..genome import Genome, Integers, Ints, Permutation
from ..network import Network, plausibility
from ..network.drivers import HANDOUTS, SHEETS, Drivers
from ..network.plan_map import PlanMap
from ..network.tables import SIDES
from ..network.windows import Windows
from ..routing.problem import route_name
from ..solution import Costs, Plan, Rows, Solution
from ..terms.problem import TakesTerms
from . import formats, generator, moving, picture, views
from .checker import Checker
from .cost import Tours, batch_costs, genome_cost
from .data import Day, build_data
from .groups import TourLayout
from .obstacles import obstacles
from .operator_data import Data, operator_data
from .repair import reload
from .requests import read_requests, require_one_dock
from .tables import SETTINGS, TABLES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TIMES = "arrives", "begins", "leaves", "unloaded", "reloading", "ready"


class PickupDelivery(TakesTerms):
    """Route each order from its supplier to its retailer. Trucks exchange loads at the dock."""

    name = "pickup-delivery"
    tables = TABLES
    settings = SETTINGS
    detail_tables = (SHEETS, "routes", "at_the_dock", "transfers")
    handouts = HANDOUTS
    formats = (formats.FORMAT,)
    examples = generator.EXAMPLES
    generators = generator.GENERATORS
    supports = "near", "costs", "prices", "ordered"
    operators: Mapping[str, str] = {"mutation": "near-insert+near-swap+insert+swap+random-reset"}

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        require_one_dock(instance)
        self.network = Network.of_places(instance)
        self.windows = Windows.from_tables(instance)
        self.requests = read_requests(instance, self.network)
        self.arrays = data = build_data(instance, self.network, self.windows, self.requests)
        self._drivers = Drivers(instance, self.network, self.windows)
        self.checker = Checker(instance, self.network, self.windows, self.requests)
        self.vehicles: list[str] = instance["fleet"]["vehicle"]
        meaning = "The requests in order. Each separator opens the tour of a slot."
        self.genome = Genome(
            *(
                Permutation(data.requests, data.slots - 1, f"{s} tours").saying(meaning)
                for s in SIDES
            ),
            Integers(0, [len(self.vehicles) - 1] * data.slots, "vehicles").saying(
                "The row of the fleet that drives both tours of each slot."
            ),
        )
        columns = (
            Column("route", route_name, among=("route",)),
            Column("vehicle", one_of("vehicle", self.vehicles)),
            Column("side", one_of("side", SIDES)),
            Column("stop", number),
            Column("request", one_of("request", (request.name for request in self.requests))),
        )
        self.plan_tables = (Schema("stops", columns),)

    @cached_property
    def data(self) -> Data:
        return operator_data(self.arrays)

    def group_layout(self) -> TourLayout:
        return TourLayout(self.requests, self.arrays, self.instance)

    def check(self, plan: Plan) -> Solution:
        return self.checker.check(plan)

    def input_warnings(self) -> Iterable[str]:
        yield from plausibility.of_coordinates(self.instance)
        yield from plausibility.of_speed(self.instance, [])
        used = {place for request in self.requests for place in request.places}
        if idle := [name for site, name in enumerate(self.network.sites) if site not in used]:
            yield f"{self.instance.source}: no request names {listed(idle)}. They get no visit."

    def obstacles(self) -> list[str]:
        return obstacles(self.network, self.windows, self.requests, self.arrays)

    def costs(self, genomes: Ints) -> Costs:
        return Costs(*batch_costs(self.arrays, Tours.empty(self.arrays), genomes))

    def cost_kernel(self) -> tuple[Any, Any]:
        return genome_cost, (self.arrays, Tours.empty(self.arrays))

    def repair(self, genomes: Ints) -> None:
        """The requests of a tour that breaks a rule get new vehicles, and stay on board."""
        tours = Tours.empty(self.arrays)
        for genes in genomes:
            if batch_costs(self.arrays, tours, genes[None])[1][0]:
                is_out = np.take_along_axis(tours.broken, tours.slot, axis=1).any(axis=0)
                reload(self.arrays, genes, tours, is_out)

    def first_genomes(self, count: int, rng: np.random.Generator) -> Ints:
        """No goods change trucks. Requests join vehicles roughly as their pickups close."""
        data = self.arrays
        genomes = self.genome.sample(count, rng)
        tours = Tours.empty(data)
        rank = data.tours.places["closes"][: data.requests].argsort().argsort()
        for genes in genomes:
            order = (rank + rng.normal(0, data.requests / 4, data.requests)).argsort()
            pickups = genes[self.genome.spans[0]]
            pickups[pickups < data.requests] = order
            batch_costs(data, tours, genes[None])
            reload(data, genes, tours, np.ones(data.requests, bool))
        return genomes

    def days(self, genes: Ints) -> list[Day]:
        count = self.arrays.requests
        vehicles = genes[self.genome.spans[2]].tolist()
        days = [Day(vehicle, [], []) for vehicle in vehicles]
        for side, span in enumerate(self.genome.spans[:2]):
            slot = 0
            for gene in genes[span].tolist():
                if gene < count:
                    (days[slot].deliveries if side else days[slot].pickups).append(gene)
                else:
                    slot = gene - count + 1
        return [day for day in days if day.pickups or day.deliveries]

    def genes(self, days: Iterable[Day]) -> Ints:
        """Every request must be on a tour of each side. Days beyond the last slot join it."""
        count = self.arrays.requests
        slots = self.arrays.slots
        days = [day for day in days if day.pickups or day.deliveries]
        days += [Day(days[0].vehicle, [], [])] * (slots - len(days))
        orders: list[list[int]] = [[], []]
        for (slot, day), side in itertools.product(enumerate(days), range(2)):
            orders[side] += [count + slot - 1] * (0 < slot < slots)
            orders[side] += day.deliveries if side else day.pickups
        return np.array([*orders[0], *orders[1], *(day.vehicle for day in days[:slots])])

    def decode(self, genes: Ints) -> Plan:
        return {
            "stops": [
                {"route": route, "vehicle": self.vehicles[day.vehicle], "side": side}
                | {"stop": stop, "request": self.requests[request].name}
                for route, day in enumerate(self.days(self.genome.require(genes)[0]), 1)
                for side, tour in zip(SIDES, (day.pickups, day.deliveries), strict=True)
                for stop, request in enumerate(tour, 1)
            ]
        }

    def encode(self, plan: Plan) -> Ints:
        """A request that the plan leaves out gets a vehicle of its own."""
        left = [{request.name: n for n, request in enumerate(self.requests)} for _ in SIDES]
        days: dict[Any, Day] = {}
        for row in sorted(plan["stops"], key=lambda row: row["stop"]):
            side = SIDES.index(row["side"])
            if (request := left[side].pop(row["request"], None)) is not None:
                day = days.setdefault(
                    row["route"], Day(self.vehicles.index(row["vehicle"]), [], [])
                )
                (day.deliveries if side else day.pickups).append(request)
        rest = (
            Day(0, [n] * (name in left[0]), [n] * (name in left[1]))
            for name, n in (left[0] | left[1]).items()
        )
        return self.genes([*days.values(), *rest])

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        return moving.moved(self, plan, item, to, at)

    def present(self, solution: Solution) -> dict[str, Rows]:
        sheets = self._drivers.sheets(views.drives(self._drivers, self.requests, solution))
        return self.windows.present(solution.plan | solution.details, TIMES) | {SHEETS: sheets}

    def plan_map(self, solution: Solution) -> PlanMap:
        return self._drivers.plan_map(views.drives(self._drivers, self.requests, solution))

    def plan_highlights(self, solution: Solution) -> list[tuple[str, str]]:
        return views.highlights(self._drivers, self.requests, solution)

    def draw(self, solution: Solution, figure: "Figure") -> None:
        picture.draw(self.network, self.windows, solution, figure)
