"""The options of each algorithm that DEAP runs."""

import math
from typing import Any, ClassVar, Self

from pydantic import model_validator

from ....problems import Problem
from ....problems.options import Share, Size
from ...framework.algorithm import (
    Adaptive,
    Generations,
    OperatorChoice,
    Population,
    Repair,
)
from ...framework.improving import Improvable
from ...framework.search import Search


class Evolution(Improvable):
    """The options that all of DEAP's algorithms have."""

    credits_operators = True
    defaults_with_improve: ClassVar = {"population": 4, "crossover": "group-exchange"}

    population: Population = 100
    generations: Generations = None
    selection: OperatorChoice = None
    crossover: OperatorChoice = None
    mutation: OperatorChoice = None
    adaptive: Adaptive = False
    crossover_rate: Share = 0.3
    """DEAP's cxpb."""
    mutation_rate: Share = 0.7
    """DEAP's mutpb."""
    repair: Repair = True

    @model_validator(mode="after")
    def _has_children(self) -> Self:
        if self.crossover_rate + self.mutation_rate == 0:
            raise ValueError("no child would be made. Raise crossover_rate or mutation_rate")
        return self

    @property
    def elite(self) -> int:
        """How many of the best we keep, as DEAP's own loops keep none."""
        return 0

    def advance(self, deap: Any, population: list[Any], toolbox: Any) -> None:
        """Run one generation in place, given the `deap` package."""
        raise NotImplementedError

    def run(self, search: Search) -> None:
        with search.meter.clock.paused():
            from .engine import evolve
        evolve(search, self)


class Elitist(Evolution):
    """An algorithm whose best parents may survive."""

    elite_share: Share = 0.3
    """The best of a generation, as a share of it, that compete with the next to survive."""

    @property
    def elite(self) -> int:
        return math.ceil(self.elite_share * self.population)


class DeapGa(Elitist):
    """DEAP's eaSimple: children replace their parents, apart from an elite."""

    name = "deap-ga"

    def advance(self, deap: Any, population: list[Any], toolbox: Any) -> None:
        rates = self.crossover_rate, self.mutation_rate
        deap.algorithms.eaSimple(population, toolbox, *rates, ngen=1, verbose=False)


class DeapMuPlusLambda(Elitist):
    """DEAP's eaMuPlusLambda: the selection picks survivors among parents and children."""

    name = "deap-mu-plus-lambda"

    offspring: Size | None = None
    """Children in a generation. By default, twice the population."""

    @model_validator(mode="after")
    def _varies_one_way(self) -> Self:
        if self.crossover_rate + self.mutation_rate > 1:
            raise ValueError(
                "each child comes from crossover or from mutation, "
                "so crossover_rate and mutation_rate must add up to 1 at most"
            )
        return self

    def advance(self, deap: Any, population: list[Any], toolbox: Any) -> None:
        sizes = self.population, self.offspring or 2 * self.population
        rates = self.crossover_rate, self.mutation_rate
        deap.algorithms.eaMuPlusLambda(population, toolbox, *sizes, *rates, ngen=1, verbose=False)


class DeapNsga2(Evolution):
    """DEAP's NSGA-II: varAnd makes the children, and selNSGA2 picks the survivors."""

    name = "deap-nsga2"
    several_objectives = True
    defaults_with_improve: ClassVar = {"population": 12, "crossover": "group-exchange"}

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return len(problem.objectives) > 1

    def advance(self, deap: Any, population: list[Any], toolbox: Any) -> None:
        parents = toolbox.select(population, self.population)
        varied = deap.algorithms.varAnd(parents, toolbox, self.crossover_rate, self.mutation_rate)
        children = [child for child in varied if not child.fitness.valid]
        for child, values in zip(children, toolbox.map(toolbox.evaluate, children), strict=True):
            child.fitness.values = values
        # Twins would crowd out the rest of the front.
        distinct = list({one.tobytes(): one for one in (*population, *children)}.values())
        toolbox.revise(distinct)
        population[:] = deap.tools.selNSGA2(distinct, self.population, nd="log")
