"""The cross-dock door assignment problem (CDAP), with optional costs of trucks."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...tables import Column, Instance, Schema, one_of
from ..genome import Genome, Integers, Ints
from ..items import NONE
from ..moving import best_of, named, refuse_place
from ..presentation import nearly_full, with_carried
from ..solution import Costs, Plan, Rows, Solution
from ..terms.problem import TakesTerms
from . import checker, formats, generator, picture, repair
from .cost import batch_costs, cheapest_option, genome_cost, truck_doors
from .data import build_sides
from .groups import Doors
from .obstacles import obstacles
from .operator_data import Data, operator_data
from .tables import TABLES, Terminal

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class DoorAssignment(TakesTerms):
    """Give each origin an inbound door and each destination an outbound door."""

    name = "door-assignment"
    tables = TABLES
    detail_tables = ("door_loads",)
    formats = (formats.FORMAT,)
    examples = generator.EXAMPLES
    generators = generator.GENERATORS
    supports = "near", "costs", "prices"
    operators: Mapping[str, str] = {"mutation": "swap+random-reset"}

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.terminal = Terminal.from_tables(instance)
        self.trucks = self.terminal.trucks
        self.sides = build_sides(self.terminal)
        sides = self.terminal.sides
        doors_per_truck = sum(
            (side_data.door_by_gene != NONE).sum(axis=1) for side_data in self.sides
        )
        self.genome = Genome(
            *(
                Integers(0, [len(side.doors) - 1] * len(side.sites), f"{side.site_kind}s").saying(
                    f"Each one's door, counted among the {side.name} doors.",
                    index * len(sides[0].sites),
                )
                for index, side in enumerate(sides)
            ),
            Integers(0, doors_per_truck - 1, "trucks").saying(
                "Each truck's door, counted among those that it has costs for."
            ),
        )
        self.site_spans = self.genome.spans[:2]
        self.truck_span = slice(self.site_spans[1].stop, None)
        columns = (
            Column("site", one_of("site", sides[0].sites + sides[1].sites)),
            Column("door", one_of("door", sides[0].doors + sides[1].doors)),
            Column("truck", one_of("truck", self.trucks), optional=True),
        )
        self.plan_tables = (Schema("assignments", columns, key=("site", "door")),)

    @cached_property
    def data(self) -> Data:
        return operator_data(self.terminal)

    def group_layout(self) -> Doors:
        return Doors(self.terminal, self.instance)

    def check(self, plan: Plan) -> Solution:
        return checker.check(self.terminal, plan)

    def obstacles(self) -> list[str]:
        return list(obstacles(self.terminal))

    def costs(self, genomes: Ints) -> Costs:
        return Costs(*batch_costs(genomes, self.sides, self.terminal.flows, self.terminal.distance))

    def cost_kernel(self) -> tuple[Any, Any]:
        return genome_cost, (self.sides, self.terminal.flows, self.terminal.distance)

    def repair(self, genomes: Ints) -> None:
        for side_data, span, nearest in zip(
            self.sides, self.site_spans, self.nearest_doors, strict=True
        ):
            # Copies have one memory layout, so each kernel is compiled only once.
            doors = genomes[:, span].copy()
            trucks = genomes[:, self.truck_span].copy()
            repair.relieve_doors(doors, side_data, nearest)
            if self.trucks:
                repair.find_trucks(doors, trucks, side_data, nearest)
            genomes[:, span] = doors
            genomes[:, self.truck_span] = trucks

    @cached_property
    def nearest_doors(self) -> tuple[Ints, Ints]:
        distance = self.terminal.distance
        return repair.nearest_doors(distance), repair.nearest_doors(distance.T)

    def decode(self, genes: Ints) -> Plan:
        genes = self.genome.require(genes)[0]
        rows = []
        for side, side_data, span in zip(
            self.terminal.sides, self.sides, self.site_spans, strict=True
        ):
            truck_door = truck_doors(side_data, genes[self.truck_span])
            for site, door in enumerate(genes[span].tolist()):
                rows.append({"site": side.sites[site], "door": side.doors[door]})
                option = (
                    cheapest_option(side_data.options, site, door, truck_door)
                    if self.trucks
                    else NONE
                )
                if option != NONE:
                    rows[-1]["truck"] = self.trucks[side_data.options.truck[option]]
        return {"assignments": rows}

    def encode(self, plan: Plan) -> Ints:
        genes = np.zeros(len(self.genome), dtype=np.int64)
        trucks = {name: index for index, name in enumerate(self.trucks)}
        truck_door = np.full((2, len(trucks)), NONE)
        for index, side in enumerate(self.terminal.sides):
            sites = {name: site for site, name in enumerate(side.sites)}
            doors = {name: door for door, name in enumerate(side.doors)}
            for row in plan["assignments"]:
                if row["site"] in sites and row["door"] in doors:
                    genes[self.site_spans[index]][sites[row["site"]]] = doors[row["door"]]
                    if row.get("truck") in trucks:
                        truck_door[index, trucks[row["truck"]]] = doors[row["door"]]
        genes[self.truck_span] = self.truck_genes(*truck_door)
        return genes

    def truck_genes(self, inbound: Ints, outbound: Ints) -> Ints:
        """The genes for trucks at these doors. A truck that works nowhere waits at its first."""
        genes = np.zeros(len(self.trucks), dtype=np.int64)
        for side_data, door in zip(self.sides, (inbound[:, None], outbound[:, None]), strict=True):
            trucks, values = np.nonzero((side_data.door_by_gene == door) & (door != NONE))
            genes[trucks] = values
        return genes

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        """With truck costs, the site gets the truck that suits its new door best."""
        refuse_place(self, at)
        sides = self.terminal.sides
        site = named("site", item, sides[0].sites + sides[1].sites)
        door = named("door", to, sides[0].doors + sides[1].doors)
        # One name may be both an origin and a destination, and then the door says which.
        own = [side for side in sides if site in side.sites]
        side = next((side for side in own if door in side.doors), own[0])
        old = site, side.name
        others = [row for row in plan["assignments"] if (row["site"], row["side"]) != old]
        trucks: list[Any] = [*self.trucks] or [None]
        rows = ({"site": site, "door": door, "truck": truck} for truck in trucks)
        return best_of(self, ({"assignments": [*others, row]} for row in rows))

    def present(self, solution: Solution) -> dict[str, Rows]:
        carried = {
            (side, name): own
            for side, kind in (("inbound", "origin"), ("outbound", "destination"))
            for name, own in zip(
                self.instance[f"{kind}s"][kind], self.instance[f"{kind}s"].carried(), strict=True
            )
        }
        rows = solution.plan["assignments"]
        rows = [with_carried(row, carried.get((row["side"], row["site"]), {})) for row in rows]
        return {"assignments": rows} | solution.details

    def plan_highlights(self, solution: Solution) -> list[tuple[str, str]]:
        loads = solution.details["door_loads"]
        return nearly_full(
            "door", {r["door"]: r["load"] / r["capacity"] for r in loads if r["capacity"]}
        )

    def draw(self, solution: Solution, figure: "Figure") -> None:
        picture.draw(self.terminal, solution, figure)
