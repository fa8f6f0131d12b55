import math
from typing import TYPE_CHECKING

from ....evaluators import Budget
from ....problems import Problem
from ....problems.door_assignment import DoorAssignment
from ...framework.algorithm import Search
from ...libraries.cp_sat import CpSat
from ...libraries.cp_sat.algorithm import MOST_RULE_TERMS

if TYPE_CHECKING:
    from .model import DoorModel
    from .rules import DoorRules

MOST_TERMS = 5_000_000
PROVABLE_DIGITS = 19
"""With more door plans than this has digits, a proof takes longer than a planner waits."""


class DoorCpSat(CpSat):
    """OR-Tools' CP-SAT on a linearised model, with a bound and, on small instances, a proof."""

    problem_type = DoorAssignment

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

    def check(self, problem: Problem, budget: Budget) -> None:
        assert isinstance(problem, DoorAssignment)
        self.refuse_above(MOST_TERMS, _terms(problem))

    def best_linearization(self, problem: Problem) -> int:
        # An LP sees truck costs well, but costs more time than it saves on travel alone.
        return 2 if isinstance(problem, DoorAssignment) and problem.trucks else 0

    def formulate(self, search: Search) -> "DoorModel":
        with search.gate.clock.paused():
            from .model import DoorModel
        assert isinstance(search.problem, DoorAssignment)
        return DoorModel(search.problem, search.gate)


def _terms(problem: DoorAssignment) -> int:
    terminal = problem.terminal
    return len(terminal.flows.trips) * terminal.distance.size + len(terminal.truck_costs)
