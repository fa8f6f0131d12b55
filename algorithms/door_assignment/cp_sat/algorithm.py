"""The `cp-sat` of door assignment: its limits, and when it may try a proof."""

import math
from typing import TYPE_CHECKING

from ....evaluators import Budget
from ....problems.door_assignment import DoorAssignment
from ...framework.search import Search
from ...libraries.cp_sat import CpSat
from ...libraries.cp_sat.algorithm import MOST_RULE_TERMS

if TYPE_CHECKING:
    from .model import DoorModel
    from .rules import DoorRules

MOST_TERMS = 5_000_000
PROVABLE_DIGITS = 19
"""With more door plans than this has digits, a proof takes longer than a planner waits."""


class DoorCpSat(CpSat[DoorAssignment]):
    """OR-Tools' CP-SAT on a linearised model, with a bound and, on small instances, a proof."""

    @staticmethod
    def may_prove(problem: DoorAssignment) -> bool:
        digits = sum(math.log10(segment.count) for segment in problem.genome.segments[:2])
        return digits <= PROVABLE_DIGITS and _terms(problem) <= MOST_TERMS / 100

    @staticmethod
    def rules(problem: DoorAssignment) -> "DoorRules | None":
        from .rules import DoorRules

        terms = sum(len(side.sites) * len(side.doors) for side in problem.terminal.sides) + len(
            problem.terminal.truck_costs
        )
        return DoorRules(problem.terminal) if terms <= MOST_RULE_TERMS else None

    def check(self, problem: DoorAssignment, budget: Budget) -> None:
        self.refuse_above(MOST_TERMS, _terms(problem))

    def best_linearization(self, problem: DoorAssignment) -> int:
        # An LP sees truck costs well, but costs more time than it saves on travel alone.
        return 2 if problem.trucks else 0

    def formulate(self, search: Search[DoorAssignment]) -> "DoorModel":
        with search.meter.clock.paused():
            from .model import DoorModel
        return DoorModel(search.problem, search.gate)


def _terms(problem: DoorAssignment) -> int:
    terminal = problem.terminal
    return len(terminal.flows.trips) * terminal.distance.size + len(terminal.truck_costs)
