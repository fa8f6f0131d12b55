"""The rules that both CP-SAT models of routing share."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from ....problems.routing import Routing
from ...libraries.cp_sat.relaxation import Relaxation, Terms
from ...libraries.cp_sat.scaling import LARGEST_SUM, down


class RoutingModel(Relaxation):
    def __init__(self, problem: Routing) -> None:
        super().__init__()
        self.problem, self.roads = problem, problem.roads
        roads, model = self.roads, self.model
        self.open = [model.new_bool_var("") for _ in roads.fixed_cost]
        self.costs: Terms = list(zip(roads.fixed_cost, self.open, strict=True))
        self.handled: dict[tuple[int, int], Terms] = defaultdict(list)
        self.drives: dict[int, list[Any]] = defaultdict(list)
        # No route takes longer than its limits allow, or than the longest leg at every stop.
        slowest = (roads.sites + 1) * roads.time.max() * roads.pace + roads.service.sum()
        most = max(min(roads.span, roads.fleet.max_time.max(), slowest), 0)
        terms = 8 + 2 * len(self.open) + len(roads.fleet.home)
        self.time_scale = 10.0 ** min(math.floor(math.log10(LARGEST_SUM / terms / (most or 1))), 9)
        self.most_time = self.ticks(most)
        self.longest = [model.new_int_var(0, self.most_time, "") for _ in range(2)]

    def ticks(self, time: float) -> int:
        return int(down(min(time * self.time_scale, LARGEST_SUM)))

    def finish(self) -> None:
        self._few_docks_and_vehicles()
        self._throughput_and_balance()
        if self.roads.span < math.inf:
            self.model.add(sum(self.longest) <= self.ticks(self.roads.span))
        self.minimise(self.costs)

    def _few_docks_and_vehicles(self) -> None:
        self.model.add(sum(self.open) <= self.roads.max_open)
        for vehicle, drives in self.drives.items():
            self.model.add(sum(drives) <= int(self.roads.fleet.number[vehicle]))

    def _throughput_and_balance(self) -> None:
        roads = self.roads
        for dock, is_open in enumerate(self.open):
            received, shipped = self.handled[dock, 0], self.handled[dock, 1]
            limit = roads.throughput[dock] - roads.tolerance
            for loads in (received, shipped) if limit < roads.quantity.sum() else ():
                self.at_most([*loads, (-np.round(limit, 9), is_open)], 2 * roads.tolerance + 1e-9)
            if roads.suppliers:
                self.at_most([*shipped, *((-load, x) for load, x in received)], 2 * roads.tolerance)
