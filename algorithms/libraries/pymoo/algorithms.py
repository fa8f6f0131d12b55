"""The options of each algorithm that pymoo runs."""

import sys
from types import ModuleType
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from ....problems import Problem
from ....problems.options import Positive, Share, Size
from ...framework.algorithm import (
    Adaptive,
    Generations,
    OperatorChoice,
    Population,
    Repair,
)
from ...framework.improving import Improvable
from ...framework.search import Search


def _engine(search: Search) -> ModuleType:
    with search.meter.clock.paused():
        from . import engine
    return engine


class Genetic(Improvable):
    """A pymoo GA with our operators. Subclasses say which, and how it breeds."""

    credits_operators = True
    defaults_with_improve: ClassVar = {"population": 4, "crossover": "group-exchange"}

    population: Population = 50
    generations: Generations = None
    selection: OperatorChoice = None
    crossover: OperatorChoice = None
    mutation: OperatorChoice = None
    adaptive: Adaptive = False
    eliminate_duplicates: bool = True
    """Drop children that are already in the population, before they cost an evaluation."""
    repair: Repair = True

    def offspring_groups(self) -> list[tuple[int, float, float]]:
        """For each group of children: how many, and their chances of crossover and of mutation."""
        raise NotImplementedError

    def build(self, objectives: int, **parts: Any) -> Any:
        """pymoo's algorithm object, given the keywords that they all take."""
        raise NotImplementedError

    def run(self, search: Search) -> None:
        _engine(search).run_ga(search, self)


class Elitist(Genetic):
    """pymoo's GA, in which an elite of the parents competes with the children."""

    elite_share: Share = 1.0
    """The best parents, as a share of the population, that compete with the children to survive."""

    def build(self, objectives: int, **parts: Any) -> Any:
        from .engine import GA, EliteSurvival

        return GA(survival=EliteSurvival(round(self.elite_share * self.population)), **parts)


class Rates(Genetic):
    """A GA that makes all its children in one way, by a crossover rate and a mutation rate."""

    defaults_with_improve: ClassVar = {
        **Genetic.defaults_with_improve,
        "offspring": 2,
        "crossover_rate": 0.3,
    }

    offspring: Size | None = None
    """Children in a generation. By default, as many as the population."""
    crossover_rate: Share = 0.5
    """The chance that a pair of parents is crossed."""
    mutation_rate: Share = 1.0
    """The chance that a child is mutated."""

    def offspring_groups(self) -> list[tuple[int, float, float]]:
        return [(self.offspring or self.population, self.crossover_rate, self.mutation_rate)]


class Ga(Rates, Elitist):
    """pymoo's genetic algorithm. The best of parents and children survive."""

    name = "ga"


class ScbaGa(Ga):
    """Wu, Dong and Yang's GA: roulette, string-of-change, plus-minus-one, and SCBA for noise."""

    name = "scba-ga"
    default_evaluator = "scba"

    population: Population = 100
    selection: OperatorChoice = "roulette"
    crossover: OperatorChoice = "string-of-change"
    mutation: OperatorChoice = "plus-minus-one"
    crossover_rate: Share = Ga.redefault("crossover_rate", 1.0)
    eliminate_duplicates: bool = Ga.redefault("eliminate_duplicates", False)


class VaisiGa(Elitist):
    """Vaisi and Tavakkoli-Moghaddam's GA: children of crossover, mutants, and an elite."""

    name = "vaisi-ga"

    population: Population = 200
    selection: OperatorChoice = "tournament"
    elite_share: Share = Elitist.redefault("elite_share", 0.9)
    crossover_share: Share = 0.5
    """Children made by crossover, as a share of the population."""
    mutation_share: Share = 0.3
    """Children made by mutation, as a share of the population."""

    def offspring_groups(self) -> list[tuple[int, float, float]]:
        crossed = round(self.crossover_share * self.population)
        return [(crossed, 1, 0), (round(self.mutation_share * self.population), 0, 1)]

    @model_validator(mode="after")
    def _has_children(self) -> Self:
        if not any(count for count, _, _ in self.offspring_groups()):
            raise ValueError("no child would be made. Raise crossover_share or mutation_share")
        return self


class RealCoded(Improvable):
    """An algorithm on real numbers, which are rounded to integers or ranked into a permutation."""

    generations: Generations = None
    repair: Repair = True

    def build(self, engine: Any) -> Any:
        raise NotImplementedError

    def run(self, search: Search) -> None:
        engine = _engine(search)
        engine.run_real_coded(search, self.build(engine), self)


class De(RealCoded):
    """pymoo's differential evolution."""

    name = "de"
    defaults_with_improve: ClassVar = {"population": 6}

    population: Annotated[Population, Field(ge=4)] = 50
    base: Literal["rand", "best", "target-to-best"] = "rand"
    """The vector that a difference is added to."""
    weight: Positive = 0.5
    """The scale of that difference, often called F."""
    crossover_rate: Share = 0.1

    def build(self, engine: Any) -> Any:
        variant = f"DE/{self.base}/1/bin"
        return engine.DE(self.population, variant=variant, F=self.weight, CR=self.crossover_rate)


class Pso(RealCoded):
    """pymoo's particle swarm."""

    name = "pso"
    defaults_with_improve: ClassVar = {"population": 6}

    population: Population = 25
    inertia: Share = 0.9
    cognitive: Positive = 2.0
    social: Positive = 2.0
    adaptive: bool = True
    """Let pymoo tune the three weights as it goes."""

    def build(self, engine: Any) -> Any:
        weights = {"w": self.inertia, "c1": self.cognitive, "c2": self.social}
        return engine.PSO(self.population, adaptive=self.adaptive, **weights)


class Brkga(RealCoded):
    """pymoo's biased random-key genetic algorithm."""

    name = "brkga"
    defaults_with_improve: ClassVar = {"elites": 2, "offspring": 4, "mutants": 1}

    elites: Size = 20
    offspring: Size = 70
    mutants: Size = 10
    bias: Share = 0.7
    """The chance that a gene comes from the elite parent."""

    def first_generation(self, problem: Problem) -> int:
        return self.elites + self.offspring + self.mutants

    def build(self, engine: Any) -> Any:
        return engine.BRKGA(self.elites, self.offspring, self.mutants, self.bias)


class PymooObject(RealCoded):
    """A user's own pymoo algorithm object, run under our budget."""

    name = "pymoo"

    instance: Any

    @staticmethod
    def accepts(candidate: object) -> bool:
        core = sys.modules.get("pymoo.core.algorithm")
        return core is not None and isinstance(candidate, core.Algorithm)

    def first_generation(self, problem: Problem) -> int:
        return getattr(self.instance, "pop_size", None) or 1

    def needs_one_objective(self) -> bool:
        return any(
            kind.__module__.startswith("pymoo.algorithms.soo")
            for kind in type(self.instance).__mro__
        )

    def run(self, search: Search) -> None:
        _engine(search).run_object(search, self.instance, self)
