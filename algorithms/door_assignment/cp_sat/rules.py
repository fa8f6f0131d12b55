"""The rules of door assignment, each with a switch, to explain why there is no plan."""

import math
from collections import defaultdict
from typing import Any

from ....problems.door_assignment.tables import Side, Terminal
from ....tables.errors import figure, listed
from ...libraries.cp_sat.conflicts import Rule, Rules


class DoorRules(Rules):
    """Capacities, pins, needs and trucks, as rules that can be switched off."""

    def __init__(self, terminal: Terminal) -> None:
        super().__init__()
        self.sides = terminal.sides
        self.works_at = self.flags({(t, door): 0 for t, _, door in terminal.truck_costs})
        self.options = defaultdict(list)
        for truck, site, door in terminal.truck_costs:
            self.options[site, door].append(self.works_at[truck, door])
        for side in terminal.sides:
            self._doors_hold_their_sites(side)
        self._each_truck_works_at_one_door()

    def _doors_hold_their_sites(self, side: Side) -> None:
        at = [self.flags(side.doors) for _ in side.sites]
        for site, volume, doors in zip(side.sites, side.volume.tolist(), at, strict=True):
            self.need(side.site_kind, site, volume, doors.values())
            if self.works_at:
                self._a_truck_serves_it(side.site_kind, site, doors)
        self._pins_and_needs(side, at)
        for door, capacity, limit in zip(side.doors, side.capacity, side.limit, strict=True):
            if capacity < math.inf:
                loads = [
                    (volume, doors[door]) for volume, doors in zip(side.volume, at, strict=True)
                ]
                self.holds(loads, limit, self.limit(f"holds {figure(capacity)}", "door", door))

    def _pins_and_needs(self, side: Side, at: list[dict[str, Any]]) -> None:
        for site, pin, needs, doors in zip(side.sites, side.pins, side.needs, at, strict=True):
            others = (is_at for door, is_at in doors.items() if pin not in (None, door))
            self.forbid(others, f"is pinned to {pin}", side.site_kind, site)
            offers = zip(doors.values(), side.offers, strict=True)
            unfit = (is_at for is_at, offered in offers if not needs <= offered)
            self.forbid(unfit, f"needs {listed(sorted(needs))}", side.site_kind, site)

    def _a_truck_serves_it(self, kind: str, site: str, doors: dict[str, Any]) -> None:
        served = [door for door in doors if self.options[site, door]]
        kept = self.limit(f"needs one of its trucks, at {listed(served, last='or')}", kind, site)
        for door, is_at in doors.items():
            self.model.add_bool_or(self.options[site, door]).only_enforce_if([is_at, kept])

    def _each_truck_works_at_one_door(self) -> None:
        doors_of = defaultdict(list)
        for (truck, _), works in self.works_at.items():
            doors_of[truck].append((1, works))
        for truck, doors in doors_of.items():
            self.at_most(doors, 1, self.limit("works at one door", "truck", truck))

    def remark(self, needs: list[Rule]) -> str:
        smallest = sorted(need.quantity for need in needs)
        for side in self.sides:
            if needs[1:] and all(need.kind == side.site_kind for need in needs):
                return ", and no two of them fit one door" * bool(
                    sum(smallest[:2]) > side.limit.max()
                )
        return ""
