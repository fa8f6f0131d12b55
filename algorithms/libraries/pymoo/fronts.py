"""pymoo's algorithms for several objectives. Our operators breed, and pymoo picks the survivors."""

import math
from typing import Any, ClassVar

from ....problems import Problem
from ....problems.options import Share
from .algorithms import Rates


class FrontGa(Rates):
    """A GA that needs several objectives."""

    several_objectives = True
    defaults_with_improve: ClassVar = {"population": 12, "crossover": "group-exchange"}

    crossover_rate: Share = Rates.redefault("crossover_rate", 0.2)

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return len(problem.objectives) > 1


class Nsga2(FrontGa):
    """pymoo's NSGA-II: survival by dominance rank, and then by crowding."""

    name = "nsga2"

    def build(self, objectives: int, **parts: Any) -> Any:
        from pymoo.algorithms.moo.nsga2 import NSGA2

        return NSGA2(**parts)


class Nsga3(FrontGa):
    """pymoo's NSGA-III: survival by rank, and then along evenly spread directions."""

    name = "nsga3"

    def build(self, objectives: int, **parts: Any) -> Any:
        from pymoo.algorithms.moo.nsga3 import NSGA3
        from pymoo.util.ref_dirs import get_reference_directions

        # As many directions as the population can fill.
        steps = 0
        while math.comb(steps + objectives, objectives - 1) <= self.population:
            steps += 1
        return NSGA3(
            get_reference_directions("das-dennis", objectives, n_partitions=steps), **parts
        )


class Spea2(FrontGa):
    """pymoo's SPEA2: survival by the strength of those that dominate, and then by density."""

    name = "spea2"

    def build(self, objectives: int, **parts: Any) -> Any:
        from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival

        # pymoo's default survival is one object, which would remember earlier runs.
        return SPEA2(survival=SPEA2Survival(normalize=True), **parts)


class SmsEmoa(FrontGa):
    """pymoo's SMS-EMOA: survival by rank, and then by the hypervolume that each adds."""

    name = "sms-emoa"

    def build(self, objectives: int, **parts: Any) -> Any:
        from pymoo.algorithms.moo.sms import SMSEMOA

        return SMSEMOA(**parts)
