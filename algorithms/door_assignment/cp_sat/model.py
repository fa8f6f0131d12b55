"""Door assignment as a linear model for CP-SAT.

Each flow has a length, which is linear in the destination's door once the origin's is known. That
alone relaxes to every flow having the shortest length, so Gilmore-Lawler cuts tighten it: only so
much of a site's freight can go to the doors nearest to its own.

On the public instances, this proves more and bounds better than the usual linearisations.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ....evaluators import Gate
from ....problems import Floats, Ints
from ....problems.door_assignment import DoorAssignment
from ....problems.door_assignment.cost import truck_doors
from ....problems.items import NONE
from ...libraries.cp_sat.engine import Formulation
from ...libraries.cp_sat.scaling import LARGEST_OBJECTIVE, LARGEST_SUM, down, up, whole_scale

weighted_sum = cp_model.LinearExpr.weighted_sum


class DoorModel(Formulation):
    """The quadratic assignment, linearised, with a variable for each site and door."""

    def __init__(self, problem: DoorAssignment, gate: Gate) -> None:
        self.problem = problem
        self.gate = gate
        self.model = cp_model.CpModel()
        self.at = [
            self._booleans(len(side_data.volume), len(side_data.limit))
            for side_data in problem.sides
        ]
        self.works_at = [self._booleans(len(problem.trucks), len(b.limit)) for b in problem.sides]
        self.exact_rules = True
        self._scale_costs()
        self.lengths = self._each_flow_runs_between_its_doors()
        costs = [weighted_sum(self.lengths, self.trips.tolist())]
        for side in range(2):
            self._each_site_has_one_door(side)
            self._doors_hold_their_sites(side)
            self._near_doors_hold_only_so_much(side)
            if problem.trucks:
                costs += self._each_site_has_a_truck_at_its_door(side)
        self._each_truck_works_at_one_door()
        self.model.minimize(cp_model.LinearExpr.sum(costs))

    def _booleans(self, rows: int, columns: int) -> list[list[Any]]:
        return [[self.model.new_bool_var("") for _ in range(columns)] for _ in range(rows)]

    def _scale_costs(self) -> None:
        """Costs are rounded down, so that a bound on the model holds for the problem."""
        trips = self.problem.terminal.flows.trips
        distance = self.problem.terminal.distance
        trips_scale, exact_trips = whole_scale(trips, trips.sum() / LARGEST_SUM)
        self.trips = down(trips * trips_scale)
        prices = (
            np.concatenate([side_data.options.price for side_data in self.problem.sides])
            * trips_scale
        )
        objective = (self.trips.sum() * distance.max() + prices.sum()) / LARGEST_OBJECTIVE
        length = distance.max() * (distance.shape[1] + 1) / LARGEST_SUM
        scale, exact = whole_scale(np.append(distance, prices), max(objective, length))
        self.distance = down(distance * scale)
        self.scale = trips_scale * scale
        self.exact_costs = exact_trips and exact

    def _each_flow_runs_between_its_doors(self) -> list[Any]:
        flows = self.problem.terminal.flows
        rows = self.distance.tolist()
        lengths = []
        shortest = int(self.distance.min())
        longest = int(self.distance.max())
        for origin, destination in zip(flows.origin, flows.destination, strict=True):
            self.gate.meter.check_preparing()
            lengths.append(self.model.new_int_var(shortest, longest, ""))
            for at, row in zip(self.at[0][origin], rows, strict=True):
                reaches = lengths[-1] == weighted_sum(self.at[1][destination], row)
                self.model.add(reaches).only_enforce_if(at)
        return lengths

    def _each_site_has_one_door(self, side: int) -> None:
        for doors, fits in zip(self.at[side], self.problem.sides[side].fits, strict=True):
            self.model.add_exactly_one(doors)
            if not fits.all():
                self.model.add_bool_and([~doors[door] for door in np.flatnonzero(~fits)])

    def _doors_hold_their_sites(self, side: int) -> None:
        side_data = self.problem.sides[side]
        scale, exact = whole_scale(side_data.volume, side_data.volume.sum() / LARGEST_SUM)
        self.exact_rules &= exact
        volume = up(side_data.volume * scale).tolist()
        total = side_data.volume.sum()
        for sites, limit in zip(zip(*self.at[side], strict=True), side_data.limit, strict=True):
            if limit < total:
                self.model.add(weighted_sum(sites, volume) <= int(down(limit * scale)))

    def _near_doors_hold_only_so_much(self, side: int) -> None:
        flows = self.problem.terminal.flows
        far_side = self.problem.sides[1 - side]
        ends = flows.origin, flows.destination
        distance = self.distance.T if side else self.distance
        floor = 0
        for site, doors in enumerate(self.at[side]):
            own = np.flatnonzero(ends[side] == site)
            trips = self.trips[own]
            volume = far_side.volume[ends[1 - side][own]]
            floor += int(least_travel(trips, volume, distance, far_side.limit).min())
            # The cut holds for any weights, so coarser ones can keep its sums small.
            weights = trips // (
                1 + int(trips.sum() * distance.max()) * (len(doors) + 1) // LARGEST_SUM
            )
            travel = weighted_sum([self.lengths[flow] for flow in own], weights.tolist())
            least = least_travel(weights, volume, distance, far_side.limit).tolist()
            self.model.add(travel >= weighted_sum(doors, least))
        # CP-SAT finds this sum only when it runs its LP.
        self.gate.proof.raise_bound(floor / self.scale)

    def _each_site_has_a_truck_at_its_door(self, side: int) -> list[Any]:
        options = self.problem.sides[side].options
        fares = []
        for site, doors in enumerate(self.at[side]):
            self.gate.meter.check_preparing()
            for door, at in enumerate(doors):
                span = slice(*options.first[site, door : door + 2])
                taken = [self.model.new_bool_var("") for _ in options.truck[span]]
                self.model.add_exactly_one([*taken, ~at])
                for takes, truck in zip(taken, options.truck[span], strict=True):
                    self.model.add_implication(takes, self.works_at[side][truck][door])
                fares.append(weighted_sum(taken, down(options.price[span] * self.scale).tolist()))
        return fares

    def _each_truck_works_at_one_door(self) -> None:
        for inbound, outbound in zip(*self.works_at, strict=True):
            self.model.add_at_most_one(inbound + outbound)

    def genes(self, value: Callable[[Any], int]) -> Ints:
        def doors(rows: list[list[Any]]) -> Ints:
            chosen = (next((d for d, at in enumerate(row) if value(at)), NONE) for row in rows)
            return np.fromiter(chosen, np.int64)

        trucks = self.problem.truck_genes(*map(doors, self.works_at))
        return np.concatenate([*map(doors, self.at), trucks])

    def hint(self, genes: Ints) -> None:
        problem = self.problem
        for side, side_data in enumerate(problem.sides):
            doors = [
                *genes[problem.site_spans[side]],
                *truck_doors(side_data, genes[problem.truck_span]),
            ]
            for row, chosen in zip(self.at[side] + self.works_at[side], doors, strict=True):
                for door, at in enumerate(row):
                    self.model.add_hint(at, bool(door == chosen))


def least_travel(trips: Ints, volume: Floats, distance: Ints, limit: Floats) -> Ints:
    """Return a site's travel from each door, if its partners were split over an empty far side."""
    volume = volume[trips > 0]
    trips = trips[trips > 0]
    densest = np.argsort(volume / trips)
    nearest = distance.argsort(axis=1)
    filled = np.cumsum(np.append(0, volume[densest])), np.cumsum(np.append(0, trips[densest]))
    # The trips that fit the nearest door, the nearest two, and so on.
    within = np.interp(np.cumsum(limit[nearest], axis=1), *filled)
    travel = np.diff(within, prepend=0) * np.take_along_axis(distance, nearest, axis=1)
    return down(travel.sum(axis=1) * (1 - 1e-9))
