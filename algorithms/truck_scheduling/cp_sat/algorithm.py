from typing import TYPE_CHECKING

from ....evaluators import Budget
from ....problems import Problem
from ....problems.truck_scheduling import TruckScheduling
from ...framework.algorithm import Search
from ...libraries.cp_sat import CpSat

if TYPE_CHECKING:
    from .model import ScheduleModel

MOST_TERMS = 2_000_000
PROVABLE_TRUCKS = 10


class ScheduleCpSat(CpSat):
    """OR-Tools' CP-SAT on intervals. It proves the whole front of a small day."""

    problem_type = TruckScheduling
    several_objectives = True

    @staticmethod
    def may_prove(problem: TruckScheduling) -> bool:
        day = problem.day
        is_small = len(day.trucks) <= PROVABLE_TRUCKS and _terms(problem) <= MOST_TERMS / 100
        return is_small and day.holding and day.keeps_to(day.tick)

    def check(self, problem: Problem, budget: Budget) -> None:
        assert isinstance(problem, TruckScheduling)
        self.refuse_above(MOST_TERMS, _terms(problem))

    def best_linearization(self, problem: Problem) -> int:
        return 0

    def formulate(self, search: Search) -> "ScheduleModel":
        with search.gate.clock.paused():
            from .model import ScheduleModel
        assert isinstance(search.problem, TruckScheduling)
        if search.gate.best is None:
            search.evaluate(search.first_population(1))
        return ScheduleModel(search.problem, search.gate)


def _terms(problem: TruckScheduling) -> int:
    yard = problem.yard
    return len(yard.pallets) * yard.across.size + len(yard.arrival) * len(yard.available)
