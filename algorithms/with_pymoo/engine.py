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

from ...problems import Problem
from ..algorithm import Search
from .algorithms import Genetic, RealCoded
from .mating import EliteSurvival, Mating
from .problem import PymooProblem

__all__ = ["BRKGA", "DE", "GA", "PSO", "EliteSurvival", "run_ga", "run_object", "run_real_coded"]


class _LeanEvaluator(Evaluator):
    """Sets each member's violation too, as deriving it is pymoo's largest cost for a member."""

    def _eval(self, problem: PymooProblem, members: Population, names: list[str], **_: Any) -> None:
        objectives, violation = problem.measure(problem.genomes([member.X for member in members]))
        for member, values, broken in zip(members, objectives, violation[:, None], strict=True):
            member.F, member.G, member.CV = values, broken, broken
            member.evaluated.update(names)


def run_ga(search: Search, options: Genetic) -> None:
    mating = Mating(search.breeder, options.litters(), options.repair, options.eliminate_duplicates)
    genomes = search.first_population(options.population, options.repair)
    with search.gate.clock.paused():  # it imports more of pymoo
        algorithm = options.build(
            search.objectives,
            pop_size=options.population,
            sampling=genomes,
            mating=mating,
            eliminate_duplicates=False,
            evaluator=_LeanEvaluator(),
        )
    problem = _problem(search)
    _drive(search, algorithm, problem, options.generations, mating.credit)


def run_real_coded(search: Search, algorithm: Any, options: RealCoded) -> None:
    algorithm.evaluator = _LeanEvaluator()
    # The margin gives the lowest and highest integers as wide a range as the others.
    problem = _problem(search, options.repair, margin=0.5)
    _drive(search, algorithm, problem, options.generations)


def run_object(search: Search, algorithm: Any, options: RealCoded) -> None:
    problem = _problem(search, options.repair)
    _drive(search, copy.deepcopy(algorithm), problem, options.generations)


def _problem(search: Search, repair: bool = False, margin: float = 0.0) -> PymooProblem:
    return PymooProblem(search.problem, search.evaluate, repair, margin, search.objectives)


def _seed_population(search: Search, members: Population) -> None:
    """The warm start leads. A problem that knows a good way to start fills the rest."""
    is_guided = type(search.problem).first_genomes is not Problem.first_genomes
    count = len(members) if is_guided else int(search.start is not None)
    for member, genes in zip(
        members, search.first_population(count, False) if count else (), strict=False
    ):
        member.X = genes.astype(np.asarray(member.X).dtype)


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
        if generation == 0 and not credit and isinstance(members, Population):
            _seed_population(search, members)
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
