"""The `baseline` algorithm, which returns a problem's plan of no search."""

import numpy as np

from ...problems import Problem
from ..framework.algorithm import Algorithm
from ..framework.search import Search


class Baseline(Algorithm):
    """The plan that a dock would follow with no search, such as first come, first served."""

    name = "baseline"
    several_objectives = True

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return bool(problem.baseline_name)

    def run(self, search: Search) -> None:
        search.evaluate(np.asarray(search.problem.encode(search.problem.baseline())))
