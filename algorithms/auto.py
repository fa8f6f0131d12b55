from ..problems import Problem
from .algorithm import Search
from .annealing import Annealing
from .exhaustive import Exhaustive
from .with_pymoo import Ga

SMALL_SPACE = 50_000


class Auto(Annealing):
    """For a problem with no search of its own: every genome if they are few, or else annealing."""

    name = "auto"

    def run(self, search: Search) -> None:
        if not prove_if_small(search):
            super().run(search)


class NoisyAuto(Ga):
    """For a noisy problem with no search of its own: pymoo's GA under SCBA."""

    name = "auto"
    default_evaluator = "scba"

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return problem.noisy and super().fits(problem)


def prove_if_small(search: Search) -> bool:
    reach = Exhaustive.reach(search.gate.budget) - search.gate.evaluations
    return search.problem.genome.count <= min(SMALL_SPACE, reach) and Exhaustive.try_all(search)
