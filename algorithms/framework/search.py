"""What an algorithm is given to work with during one run."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Generic, TypeVar

import numpy as np

from ...evaluators import Evaluator, Gate, Incumbent, Meter
from ...evaluators.proof import Proof
from ...problems import Costs, Floats, InputError, Ints, Problem
from ..operators import Breeder
from .weighting import Weighting

P = TypeVar("P", bound=Problem)
LEADING_WEIGHT = 1e5
"""A problem's leading objective is added to each of the others at this weight, to steer by."""


@dataclass(frozen=True)
class Search(Generic[P]):
    """One run, as `Algorithm.run` sees it. When the budget is spent, its methods end the run.

    Attributes:
        problem: The problem to solve.
        gate: The run's budget, best plan, bound and notes.
        evaluator: Decides how the budget is spent on the genomes that `evaluate` is given.
        breeder: Applies the run's selection, crossover and mutation, and keeps their tally.
        rng: The seeded source of all random choices.
        start: The genome of the warm start, if the user gave one.
        workers: How many threads the algorithm may use.
        weighting: Sums several objectives, for an algorithm that handles only one.
    """

    problem: P
    gate: Gate
    evaluator: Evaluator
    breeder: Breeder
    rng: np.random.Generator
    start: Ints | None = None
    workers: int = 1
    weighting: Weighting | None = None

    @property
    def meter(self) -> Meter:
        """What has been spent of the budget."""
        return self.gate.meter

    @property
    def incumbent(self) -> Incumbent:
        """The best plan or front so far."""
        return self.gate.incumbent

    @property
    def proof(self) -> Proof:
        """What has been proven so far."""
        return self.gate.proof

    @property
    def objectives(self) -> int:
        """How many objectives the algorithm sees. The whole front is kept even if it sees one."""
        return 1 if self.weighting else len(self.problem.objectives)

    @property
    def seconds_left(self) -> float:
        """The time that is left of the budget. It is infinite if there is no limit on time."""
        return self.meter.seconds_left

    def report_bound(self, bound: float) -> None:
        """Say that no feasible plan costs less than `bound`. The result gets the highest bound.

        Raises:
            InputError: It is not a number, or a plan that was found costs less.
        """
        best = self.incumbent.best
        if not isinstance(bound, Real) or math.isnan(bound):
            raise InputError(f"a bound must be a number, and not {bound!r}.")
        if (
            best
            and best.feasible
            and not self.problem.noisy
            and bound > best.score + 1e-6 * (1 + abs(best.score))
        ):
            raise InputError(f"the bound {bound} cannot hold, as a plan costs {best.score}.")
        self.proof.raise_bound(float(bound))

    def report_proof(self) -> None:
        """Say that no plan beats the best that was evaluated, or that none is feasible.

        The result is then `optimal` or `infeasible`, and the run ends at its next evaluation.
        """
        self.proof.complete()

    def evaluate(self, genomes: Ints) -> Costs:
        """Cost genomes, charge the budget for them, and keep the best.

        Args:
            genomes: One genome, or one in each row.

        Returns:
            Their objectives and violations, in the same order.

        Raises:
            InputError: A genome is not valid for the problem, or its cost is NaN.
        """
        costs = self.evaluator.evaluate(self.gate, np.atleast_2d(genomes))
        if self.problem.leading_objective:
            leading = self.problem.leading_costs(self.problem.genome.require(genomes))
            costs = Costs(costs.objectives + LEADING_WEIGHT * leading[:, None], costs.violation)
        if self.weighting:
            return Costs(self.weighting.sum(costs.objectives), costs.violation)
        return costs

    def revised(self, genomes: Ints) -> tuple[Ints, Floats]:
        """Under noise, fetch the latest estimates of genomes that were costed earlier. It is free.

        Args:
            genomes: One genome, or one in each row.

        Returns:
            The rows whose estimates may have moved, and the objectives of those rows.
        """
        rows, objectives = self.evaluator.revised(self.problem.genome.require(genomes))
        return rows, self.weighting.sum(objectives) if self.weighting and len(rows) else objectives

    def first_population(self, count: int, repair: bool = True) -> Ints:
        """Make genomes to start from. They are not costed yet.

        Args:
            count: How many to make.
            repair: Whether the problem repairs them.

        Returns:
            A genome in each row: the warm start if there is one, and then the problem's own.
        """
        batches: list[Ints] = []
        for size in [1] * count if self.problem.slow_first_genomes else [count]:
            if batches and (self.meter.stopped or self.meter.progress >= 1):
                self.evaluate(np.concatenate(batches))  # so that the run still has a plan
                self.meter.check()
            genomes = self.problem.first_genomes(size, self.rng)
            if self.start is not None and not batches:
                genomes[0] = self.start
            if repair:
                self.problem.repair(genomes)
            batches.append(genomes)
        return np.concatenate(batches)

    def draw_seed(self) -> int:
        """Return a seed for a library's own generator, which follows from the run's seed."""
        return int(self.rng.integers(2**31))
