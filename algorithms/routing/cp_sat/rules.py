"""The rules of routing, each with a switch, to explain why there is no plan.

A large instance goes without its legs, and a larger one without its vehicles. What clashes
without them still clashes.
"""

import itertools
import math
from typing import Any, NamedTuple

from ....problems.network import ANYWHERE
from ....problems.network.tables import SIDES
from ....problems.routing import Routing
from ....tables.errors import figure, listed
from ...libraries.cp_sat.algorithm import MOST_RULE_TERMS
from ...libraries.cp_sat.relaxation import Terms
from ...network.rules import NetworkRules

TICKS = 100_000
"""Into which the horizon is cut, to share it between pickups and deliveries."""


class Trip(NamedTuple):
    """One route that a vehicle may drive."""

    docks: dict[int, Any]
    sites: dict[int, Any]


class RoutingRules(NetworkRules):
    """The rules on docks and vehicles, as rules that can be switched off."""

    def __init__(self, problem: Routing) -> None:
        super().__init__(problem.network)
        self.problem, self.data = problem, problem.arrays
        self.rows = {row["vehicle"]: row for row in problem.instance["fleet"]}
        self._pins_and_balance()
        self.linked = self.limit("only the given links may be driven")
        self.in_time = None
        if self.data.span < math.inf:
            horizon = figure(problem.instance.settings["horizon"])
            self.in_time = self.limit(f"the horizon is {horizon}")
        # The pickups' share of it, in binary digits.
        self.share = [(2**n / TICKS, flag) for n, flag in self.flags(range(17)).items()]
        for side in (side for side in range(2) if self.data.side(side)):
            self._fleet(side)

    def _pins_and_balance(self) -> None:
        docks = self.network.docks
        for site, pin in enumerate(self.data.pin.tolist()):
            others = (is_at for dock, is_at in self.at[site].items() if pin not in (ANYWHERE, dock))
            self.forbid(others, f"is tied to dock {docks[pin]}", *self.subject(site))
        for dock in self.open if self.data.suppliers else ():
            shipped = [(-self.change(site), at[dock]) for site, at in enumerate(self.at)]
            kept = self.limit("ships only what it has received", "dock", docks[dock])
            self.at_most(shipped, 2 * self.data.tolerance, kept)

    def _fleet(self, side: int) -> None:
        data, sites = self.data, self.data.side(side)
        counts = {v: min(data.fleet.number.item(v), len(sites)) for v in data.fleet.of(side)}
        terms = sum(counts.values()) * len(sites)
        if terms * (len(self.open) + 4) > MOST_RULE_TERMS:
            return
        has_legs = terms * (len(sites) + 2 * len(self.open)) < MOST_RULE_TERMS / 4
        has_legs &= data.is_timed or data.has_gaps
        trips = [t for v, count in counts.items() for t in self._trips(v, count, side, has_legs)]
        given = [self.rows[self.problem.vehicles[vehicle]] for vehicle in counts]
        fleet = listed(
            f"{'any number' if row['count'] is None else row['count']} of {row['vehicle']}"
            for row in given
        )
        kept = self.limit(f"the {SIDES[side]} fleet is {fleet}")
        for site in sites:
            rides = sum(trip.sites[site] for trip in trips)
            self.model.add(rides == sum(self.at[site].values())).only_enforce_if(kept)

    def _trips(self, vehicle: int, count: int, side: int, has_legs: bool) -> list[Trip]:
        data, model, name = self.data, self.model, self.problem.vehicles[vehicle]
        row, home, sites = self.rows[name], data.fleet.home.item(vehicle), data.side(side)
        trips = [Trip(self.flags(self.open), self.flags(sites)) for _ in range(count)]
        away = (f for trip in trips for d, f in trip.docks.items() if home not in (ANYWHERE, d))
        self.forbid(away, f"is tied to dock {row['dock']}", "vehicle", name)
        carries = self.limit(f"carries {figure(row['capacity'])}", "vehicle", name)
        drives = self.limit(f"has a max_time of {figure(row['max_time'] or 0)}", "vehicle", name)
        for trip in trips:
            model.add_at_most_one(trip.docks.values())
            for site, rides in trip.sites.items():
                model.add_bool_or(trip.docks.values()).only_enforce_if(rides)
                for dock, starts in trip.docks.items():
                    model.add_bool_or([~rides, ~starts, self.at[site][dock]])
            loads = [(data.quantity[site], rides) for site, rides in trip.sites.items()]
            self.holds(loads, data.fleet.capacity[vehicle] + data.tolerance, carries)
            if has_legs:
                time = self._circuit(trip)
                self.at_most(time, data.fleet.max_time[vehicle], drives)
                self._within_the_horizon(time, side)
        return trips

    def _circuit(self, trip: Trip) -> Terms:
        """The route's duration."""
        data = self.data
        stops = trip.sites | {data.sites + dock: flag for dock, flag in trip.docks.items()}
        pairs = (pair for pair in itertools.permutations(stops, 2) if min(pair) < data.sites)
        arcs = self.flags(pairs)
        skips = [(place, place, ~flag) for place, flag in stops.items()]
        self.model.add_circuit([(*pair, arc) for pair, arc in arcs.items()] + skips)
        gaps = [~arc for pair, arc in arcs.items() if data.cost[pair] >= data.no_link]
        self.model.add_bool_and(gaps).only_enforce_if(self.linked)
        driving = [(data.time[pair] * data.pace, arc) for pair, arc in arcs.items()]
        return driving + [(data.service[site], rides) for site, rides in trip.sites.items()]

    def _within_the_horizon(self, time: Terms, side: int) -> None:
        if (span := self.data.span) < math.inf:
            span = max(span, 0)
            share = [(part * span * (1 if side else -1), flag) for part, flag in self.share]
            self.at_most(time + share, span * (side + 1 / TICKS), self.in_time)
            self.at_most(time, span, self.in_time)
