"""Any of our problems as a pymoo Problem."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import pymoo.core.problem
from numpy.typing import ArrayLike

from ....evaluators.validation import Validation, fixed_measure
from ....problems import Costs, InputError, Ints, Problem, Solution
from ...framework.configuration import configure_operators
from ...operators import Breeder
from .mating import Mating, Sampling
from .workarounds import NEED_PENALTIES, REFUSE_CONSTRAINTS, is_one_of, prepare


class PymooProblem(pymoo.core.problem.Problem):
    """Real values are rounded or ranked into genes. The one constraint is the total violation."""

    def __init__(
        self,
        problem: Problem,
        measure: Callable[[Ints], Costs],
        repair: bool = False,
        margin: float = 0.0,
        objectives: int | None = None,
    ) -> None:
        genome = problem.genome
        super().__init__(
            n_var=len(genome),
            n_obj=objectives or len(problem.objectives),
            n_ieq_constr=1,
            xl=genome.low - margin,
            xu=genome.high + margin,
            vtype=int,
            requires_kwargs=True,  # so that `_evaluate` is told the algorithm
        )
        self.problem = problem
        self.measure = measure
        self.repair = repair

    def genomes(self, values: ArrayLike) -> Ints:
        genomes = self.problem.genome.from_reals(np.atleast_2d(values))
        if self.repair:
            self.problem.repair(genomes)
        return genomes

    def has_constraints(self) -> bool:
        # pymoo gives a problem no other way to learn which algorithm is being set up.
        return not is_one_of(sys._getframe(1).f_locals.get("self"), *REFUSE_CONSTRAINTS)

    def _evaluate(
        self, values: ArrayLike, out: dict[str, Any], *_: Any, algorithm: Any = None, **__: Any
    ) -> None:
        if algorithm is not None and not algorithm.is_initialized:
            prepare(algorithm, self.problem.genome)
        costs = self.measure(self.genomes(values))
        out["F"] = costs.penalised if is_one_of(algorithm, *NEED_PENALTIES) else costs.objectives
        out["G"] = costs.violation

    def solution(self, values: ArrayLike | None) -> Solution:
        """The checked plan for one of pymoo's vectors, such as `result.X`."""
        if values is None:
            raise InputError("pymoo found no feasible plan. Give it more generations.")
        return Validation().judge(self.problem, self.problem.decode(self.genomes(values)[0]))

    def operators(self, **options: Any) -> dict[str, Any]:
        """Keywords that give one of pymoo's genetic algorithms our operators and the repair."""
        breeder = Breeder(self.problem, configure_operators(self.problem, options))
        return {"sampling": Sampling(), "mating": Mating(breeder)}


def as_pymoo(
    problem: Problem, *, repair: bool = True, replications: int = 50, seed: int = 1
) -> PymooProblem:
    """Make a pymoo problem, for the user's own call of `pymoo.optimize.minimize`.

    Args:
        problem: Any problem.
        repair: Whether genomes are repaired before they are costed.
        replications: A noisy cost is the mean over so many common scenarios.
        seed: Chooses those scenarios.

    Returns:
        A pymoo problem with two further methods. `operators` gives keywords for a GA, and
        `solution` the checked plan of a vector.

    Raises:
        InputError: `replications` or `seed` is out of range.
    """
    return PymooProblem(problem, fixed_measure(problem, replications, seed), repair)
