"""The rules that both CP-SAT models of routing share."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from ....problems.routing import Routing
from ...libraries.cp_sat.relaxation import Relaxation, Terms
from ...libraries.cp_sat.scaling import LARGEST_SUM, down


class RoutingModel(Relaxation):
    """Open docks, their loads, the fleet and the horizon. A subclass adds the routes."""

    def __init__(self, problem: Routing) -> None:
        super().__init__()
        self.problem, self.data = problem, problem.arrays
        data, model = self.data, self.model
        self.open = [model.new_bool_var("") for _ in data.fixed_cost]
        self.costs: Terms = list(zip(data.fixed_cost, self.open, strict=True))
        self.handled: dict[tuple[int, int], Terms] = defaultdict(list)
        self.drives: dict[int, list[Any]] = defaultdict(list)
        # No route takes longer than its limits allow, or than the longest leg at every stop.
        slowest = (data.sites + 1) * data.time.max() * data.pace + data.service.sum()
        most = max(min(data.span, data.fleet.max_time.max(), slowest), 0)
        terms = 8 + 2 * len(self.open) + len(data.fleet.home)
        self.time_scale = 10.0 ** min(math.floor(math.log10(LARGEST_SUM / terms / (most or 1))), 9)
        self.most_time = self.ticks(most)
        self.longest = [model.new_int_var(0, self.most_time, "") for _ in range(2)]

    def ticks(self, time: float) -> int:
        return int(down(min(time * self.time_scale, LARGEST_SUM)))

    def finish(self) -> None:
        self._few_docks_and_vehicles()
        self._throughput_and_balance()
        if self.data.span < math.inf:
            self.model.add(sum(self.longest) <= self.ticks(self.data.span))
        self.minimise(self.costs)

    def _few_docks_and_vehicles(self) -> None:
        self.model.add(sum(self.open) <= self.data.max_open)
        for vehicle, drives in self.drives.items():
            self.model.add(sum(drives) <= int(self.data.fleet.number[vehicle]))

    def _throughput_and_balance(self) -> None:
        data = self.data
        for dock, is_open in enumerate(self.open):
            received, shipped = self.handled[dock, 0], self.handled[dock, 1]
            limit = data.throughput[dock] - data.tolerance
            for loads in (received, shipped) if limit < data.quantity.sum() else ():
                self.at_most([*loads, (-np.round(limit, 9), is_open)], 2 * data.tolerance + 1e-9)
            if data.suppliers:
                self.at_most([*shipped, *((-load, x) for load, x in received)], 2 * data.tolerance)
