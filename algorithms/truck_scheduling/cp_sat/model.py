"""Truck scheduling for CP-SAT, with one method for each rule. Times are in ticks."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from ortools.sat.python import cp_model

from ....evaluators import Meter
from ....problems import Ints
from ....problems.truck_scheduling import TruckScheduling
from ...libraries.cp_sat.fronts import FrontFormulation
from ...libraries.cp_sat.scaling import up, whole_scale

LARGEST_OBJECTIVE = 2**26
"""Of each, so that their product is still exact."""


class ScheduleModel(FrontFormulation):
    """An optional interval for each truck and door, with no overlap at a door."""

    def __init__(self, problem: TruckScheduling, meter: Meter) -> None:
        self.problem, self.data, self.model = problem, problem.arrays, cp_model.CpModel()
        day, data, model = problem.day, problem.arrays, self.model
        pallet_scale, whole_pallets = whole_scale(data.pallets, data.pallets.sum() / 10**5)
        self.pallets = up(data.pallets * pallet_scale).tolist()
        # Counting from the first arrival keeps the numbers small.
        self.origin, self.tick = data.arrival.min(), day.tick
        terms = max(len(day.trucks), sum(self.pallets), len(day.doors), 8)
        while terms * (data.horizon - self.origin) / self.tick > LARGEST_OBJECTIVE:
            self.tick *= 2
        # A coarser tick has fewer holds, so it may miss plans even if every time keeps to it.
        self.exact_rules = day.holding and self.tick == day.tick and day.keeps_to(self.tick)
        self.exact_costs = whole_pallets
        self.arrival = self._ticks(data.arrival - self.origin)
        # Each time that is rounded up may add a tick.
        slack = 0 if day.keeps_to(self.tick) else len(day.trucks) + 2 * len(self.pallets)
        self.horizon = self._ticks(data.horizon - self.origin) + slack
        self.start, self.end = (
            [model.new_int_var(time, self.horizon, "") for time in self.arrival] for _ in range(2)
        )
        self.at: list[dict[int, Any]] = [
            {door: model.new_bool_var("") for door in doors}
            for trucks, doors in data.sides
            for _ in trucks
        ]
        self.cargo = list(zip(data.sender.tolist(), data.receiver.tolist(), strict=True))
        self.travel: list[Any] = []
        self.ready, self.length = (
            [model.new_int_var(0, self.horizon, "") for _ in day.trucks] for _ in range(2)
        )
        self.stays = [model.new_int_var(0, self.horizon, "") for _ in self.cargo]
        self._one_open_door_each()
        self._handling_follows_the_doors(meter)
        self._one_truck_at_a_door()
        self.objectives = sum(self.end) - sum(self.arrival), self._storage()
        self.scales = np.array([1, pallet_scale]) / self.tick
        self.highest = sum(self.pallets) * self.horizon

    def _ticks(self, minutes: ArrayLike) -> Any:
        return up(np.round(np.divide(minutes, self.tick), 6)).tolist()

    def _one_open_door_each(self) -> None:
        opens = self._ticks(np.maximum(self.data.available - self.origin, 0))
        for start, at in zip(self.start, self.at, strict=True):
            self.model.add_exactly_one(at.values())
            self.model.add(start >= sum(opens[door] * is_at for door, is_at in at.items()))

    def _handling_follows_the_doors(self, meter: Meter) -> None:
        model, data = self.model, self.data
        handling: list[Any] = self._ticks(data.at_the_door)
        least = list(handling)
        ready = [[start] for start in self.start]
        for (sender, receiver), pallets in zip(self.cargo, data.pallets, strict=True):
            meter.check()
            times = self._ticks(pallets * data.across)
            travel = model.new_int_var_from_domain(
                cp_model.Domain.from_values(np.unique(times).tolist()), ""
            )
            for is_at, row in zip(self.at[sender].values(), times, strict=True):
                across = cp_model.LinearExpr.weighted_sum(list(self.at[receiver].values()), row)
                model.add(travel == across).only_enforce_if(is_at)
            for truck in (sender, receiver):
                handling[truck] += travel
                least[truck] += int(np.min(times))
            self.travel.append(travel)
            ready[receiver].append(self.end[sender])
        for truck, moments in enumerate(ready):
            model.add_max_equality(self.ready[truck], moments)
            model.add(self.end[truck] == self.ready[truck] + handling[truck])
            model.add(self.length[truck] >= least[truck])

    def _one_truck_at_a_door(self) -> None:
        model = self.model
        for trucks, doors in self.data.sides:
            spans = [(self.start[t], self.length[t], self.end[t]) for t in trucks]
            for door in doors:
                model.add_no_overlap(
                    model.new_optional_interval_var(*span, self.at[truck][door], "")
                    for truck, span in zip(trucks, spans, strict=True)
                )
            # This follows from the above, but bites before the doors are chosen.
            visits = [model.new_interval_var(*span, "") for span in spans]
            model.add_cumulative(visits, [1] * len(visits), len(doors))

    def _storage(self) -> Any:
        for stay, (sender, receiver) in zip(self.stays, self.cargo, strict=True):
            self.model.add_max_equality(stay, [0, self.start[receiver] - self.end[sender]])
        return cp_model.LinearExpr.weighted_sum(self.stays, self.pallets)

    def genes(self, value: Callable[[Any], int]) -> Ints:
        door = np.array([next(d for d, is_at in at.items() if value(is_at)) for at in self.at])
        start, end = (np.array([value(time) for time in times]) for times in (self.start, self.end))
        hold = self.origin + start * self.tick - self.data.arrival
        return self.problem.genes(door, start + end, hold)

    def hint(self, genes: Ints) -> None:
        """Every variable gets a value, as CP-SAT can then take the hint for its first plan."""
        data, (door, (start, end, handling)) = self.data, self.problem.times(genes)
        for variables, minutes in (
            (self.start, start - self.origin),
            (self.end, end - self.origin),
            (self.ready, end - handling - self.origin),
            (self.length, end - start),
            (self.travel, data.pallets * data.travel[door[data.sender], door[data.receiver]]),
            (self.stays, np.maximum(start[data.receiver] - end[data.sender], 0)),
        ):
            for variable, value in zip(variables, self._ticks(minutes), strict=True):
                self.model.add_hint(variable, value)
        for at, own in zip(self.at, door.tolist(), strict=True):
            for other, is_at in at.items():
                self.model.add_hint(is_at, other == own)
