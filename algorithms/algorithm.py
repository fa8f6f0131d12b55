"""What an algorithm is, and what it is given to work with."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from ..evaluators import Budget, Evaluator, Gate
from ..problems import Costs, Floats, Ints, Problem
from ..problems.options import Count, Options
from .operators import Breeder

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

    def evaluate(self, genomes: Ints) -> Costs:
        return self.evaluator.evaluate(self.gate, np.atleast_2d(genomes))

    def revised(self, genomes: Ints) -> tuple[Ints, Floats]:
        """Under noise: the rows whose estimates may have moved, and the latest. It is free."""
        return self.evaluator.revised(np.ascontiguousarray(np.atleast_2d(genomes), dtype=np.int64))

    def first_population(self, count: int, repair: bool = True) -> Ints:
        """Random genomes, led by the warm start if there is one."""
        genomes = self.problem.genome.sample(count, self.rng)
        if self.start is not None:
            genomes[0] = self.start
        if repair:
            self.problem.repair(genomes)
        return genomes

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

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return isinstance(problem, cls.problem_type) and len(problem.objectives) == 1

    def check(self, problem: Problem, budget: Budget) -> None:
        """Raise `InputError` if this run cannot be done. It is called before any run starts."""

    def first_generation(self, problem: Problem) -> int:
        """How many genomes it must have costed before it can choose between them."""
        return getattr(self, "population", 1)

    def run(self, search: Search) -> None:
        """Search until the gate stops it, or return when there is nothing left to do."""
        raise NotImplementedError
