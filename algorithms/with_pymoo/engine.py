"""Running a pymoo algorithm under our gate, a generation at a time."""

import copy
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.brkga import BRKGA
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.termination import NoTermination

from ..algorithm import Search
from .algorithms import Genetic, RealCoded
from .mating import EliteSurvival, Mating
from .problem import PymooProblem

__all__ = ["BRKGA", "DE", "PSO", "run_ga", "run_object", "run_real_coded"]


class _LeanEvaluator(Evaluator):
    """Sets each member's violation too, as deriving it is pymoo's largest cost for a member."""

    def _eval(self, problem: PymooProblem, members: Population, names: list[str], **_: Any) -> None:
        objectives, violation = problem.measure(problem.genomes([member.X for member in members]))
        for member, values, broken in zip(members, objectives, violation[:, None], strict=True):
            member.F, member.G, member.CV = values, broken, broken
            member.evaluated.update(names)


def run_ga(search: Search, options: Genetic) -> None:
    mating = Mating(search.breeder, options.litters(), options.repair, options.eliminate_duplicates)
    algorithm = GA(
        pop_size=options.population,
        sampling=search.first_population(options.population, options.repair),
        mating=mating,
        survival=EliteSurvival(round(options.elite_share * options.population)),
        eliminate_duplicates=False,
        evaluator=_LeanEvaluator(),
    )
    problem = PymooProblem(search.problem, search.evaluate)
    _drive(search, algorithm, problem, options.generations, mating.credit)


def run_real_coded(search: Search, algorithm: Any, options: RealCoded) -> None:
    algorithm.evaluator = _LeanEvaluator()
    # The margin gives the lowest and highest integers as wide a range as the others.
    problem = PymooProblem(search.problem, search.evaluate, options.repair, margin=0.5)
    _drive(search, algorithm, problem, options.generations)


def run_object(search: Search, algorithm: Any, options: RealCoded) -> None:
    problem = PymooProblem(search.problem, search.evaluate, options.repair)
    _drive(search, copy.deepcopy(algorithm), problem, options.generations)


def _revise(search: Search, problem: PymooProblem, members: Population | None) -> None:
    """pymoo never evaluates a member again, so without this a lucky score would survive."""
    if members is not None and len(members):
        rows, objectives = search.revised(problem.genomes([member.X for member in members]))
        for member, values in zip(members[rows], objectives, strict=True):
            member.F = values


def _drive(
    search: Search,
    algorithm: Any,
    problem: PymooProblem,
    generations: int | None,
    credit: Callable[[Population], None] | None = None,
) -> None:
    if search.start is not None and hasattr(algorithm, "x0"):
        algorithm.x0 = search.start.astype(float)
    algorithm.setup(problem, termination=NoTermination(), seed=search.draw_seed())
    for generation in itertools.count():
        search.gate.check()
        members = algorithm.ask()
        if generation == 0 and search.start is not None and isinstance(members, Population):
            members[0].X = search.start.astype(np.asarray(members[0].X).dtype)
        if members is not None:
            algorithm.evaluator.eval(problem, members, algorithm=algorithm)
            if search.problem.noisy:
                _revise(search, problem, algorithm.pop)
            if credit and generation:
                credit(members)
        algorithm.tell(members)
        if generation == generations or not algorithm.has_next():
            search.gate.stop("generations" if generation == generations else "converged")
            return
