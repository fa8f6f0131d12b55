"""What an algorithm is, and what it is given to work with."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from ...evaluators import Budget, Evaluator, Gate
from ...problems import Costs, Floats, Ints, Problem
from ...problems.options import Count, Options
from ..operators import Breeder
from .weighting import Weighting

OperatorChoice = Annotated[Any, Field(description="A name, file.py:name, or several joined by +.")]
Generations = Annotated[
    Count | None, Field(description="Stop after this many, if the budget lasts.")
]
Repair = Annotated[bool, Field(description="Let the problem repair each new genome.")]
Population = Annotated[int, Field(ge=2, le=1_000_000, description="Genomes in a generation.")]


@dataclass(frozen=True)
class Search:
    """One run. Its gate keeps the best plan, and ends the run by raising `Stop`."""

    problem: Problem
    gate: Gate
    evaluator: Evaluator
    breeder: Breeder
    rng: np.random.Generator
    start: Ints | None = None
    workers: int = 1
    weighting: Weighting | None = None

    @property
    def objectives(self) -> int:
        """How many the algorithm sees. The gate keeps the whole front, even under a weighting."""
        return 1 if self.weighting else len(self.problem.objectives)

    def evaluate(self, genomes: Ints) -> Costs:
        costs = self.evaluator.evaluate(self.gate, np.atleast_2d(genomes))
        return (
            Costs(self.weighting.sum(costs.objectives), costs.violation)
            if self.weighting
            else costs
        )

    def revised(self, genomes: Ints) -> tuple[Ints, Floats]:
        """Under noise: the rows whose estimates may have moved, and the latest. It is free."""
        rows, objectives = self.evaluator.revised(self.problem.genome.require(genomes))
        return rows, self.weighting.sum(objectives) if self.weighting and len(rows) else objectives

    def first_population(self, count: int, repair: bool = True) -> Ints:
        """Random genomes, led by the warm start if there is one."""
        batches: list[Ints] = []
        for size in [1] * count if self.problem.slow_first_genomes else [count]:
            if batches and (self.gate.stopped or self.gate.progress >= 1):
                self.evaluate(np.concatenate(batches))  # so that the run still has a plan
                self.gate.check()
            genomes = self.problem.first_genomes(size, self.rng)
            if self.start is not None and not batches:
                genomes[0] = self.start
            if repair:
                self.problem.repair(genomes)
            batches.append(genomes)
        return np.concatenate(batches)

    def draw_seed(self) -> int:
        """A seed for a library's own generator."""
        return int(self.rng.integers(2**31))


class Algorithm(Options):
    """A name, typed options as fields, and `run`.

    Fields called `selection`, `crossover` or `mutation` choose the operators of `search.breeder`.
    """

    name: ClassVar[str]
    problem_type: ClassVar[type[Problem]] = Problem
    default_evaluator: ClassVar[str] = "replicated"
    """For a noisy problem."""
    several_objectives: ClassVar[bool] = False
    """Whether it can work with several. If not, it sees their weighted sum."""
    credits_operators: ClassVar[bool] = False
    """Whether it calls `breeder.credit`, so that a run that ends before then has improved 0."""

    @classmethod
    def varied_kinds(cls, problem: Problem) -> list[str]:
        """The kinds of segment that its operators get to work on."""
        return problem.genome.kinds

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return isinstance(problem, cls.problem_type)

    def needs_one_objective(self) -> bool:
        return not self.several_objectives

    def check(self, problem: Problem, budget: Budget) -> None:
        """Raise `InputError` if this run cannot be done. It is called before any run starts."""

    def first_generation(self, problem: Problem) -> int:
        """How many genomes it must have costed before it can choose between them."""
        return getattr(self, "population", 1)

    def run(self, search: Search) -> None:
        """Search until the gate stops it, or return when there is nothing left to do."""
        raise NotImplementedError
