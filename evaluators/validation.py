"""The reported cost of a noisy plan, from replications that no search has seen."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..problems import Costs, Floats, InputError, Ints, NoisyProblem, Plan, Problem, Solution
from ..problems.noisy import scenarios
from ..problems.options import whole_number
from .threads import in_threads

CONFIDENCE = 0.95
PILOT = 100
MOST_REPLICATIONS = 10**9
SMALLEST_BLOCK = 8
NUMBERS_IN_A_BLOCK = 2**18
SECONDS_IN_A_HURRY = 0.5


@dataclass(frozen=True)
class Precision:
    """The wanted half-width of the interval, in units of cost or as a share of the mean."""

    value: float
    relative: bool

    @classmethod
    def of(cls, given: float | str) -> "Precision":
        text = str(given).strip()
        try:
            value = float(text.removesuffix("%"))
        except ValueError:
            value = math.nan
        if not 0 < value < math.inf:
            raise InputError(
                f"precision cannot be {given!r}. Give a half-width above 0, such as 0.5 or 1%."
            )
        return cls(value / 100, True) if text.endswith("%") else cls(value, False)

    def replications(self, estimate: dict[str, Any]) -> int:
        """How many would give this precision, going by an estimate so far."""
        wanted = self.value * (abs(estimate["mean"]) if self.relative else 1)
        if estimate["half_width"] <= wanted:
            return estimate["replications"]
        if estimate["half_width"] > wanted * math.sqrt(
            MOST_REPLICATIONS / estimate["replications"]
        ):
            raise InputError(
                f"that precision needs more than {MOST_REPLICATIONS:,} replications, since their "
                f"standard deviation is {estimate['std']:.3g}. Ask for less."
            )
        return math.ceil(estimate["replications"] * (estimate["half_width"] / wanted) ** 2)


class Moments:
    """Running means and spreads of columns, in memory that does not grow with the rows."""

    def __init__(self) -> None:
        self.count = 0
        self.means: Any = np.zeros(1)
        self._squares: Any = 0.0

    def add(self, rows: Floats) -> None:
        # Chan, Golub and LeVeque's update, which loses no digits to a large mean.
        means, before = rows.mean(axis=0), self.count
        self.count += len(rows)
        shift, share = means - self.means, len(rows) / self.count
        self._squares = (
            self._squares + ((rows - means) ** 2).sum(axis=0) + shift**2 * before * share
        )
        self.means = self.means + shift * share

    def estimate(self, column: int) -> dict[str, Any]:
        from scipy.special import stdtrit

        std = math.sqrt(self._squares[column] / (self.count - 1))
        quantile = float(stdtrit(self.count - 1, (1 + CONFIDENCE) / 2))
        return {
            "mean": float(self.means[column]),
            "std": std,
            "half_width": quantile * std / math.sqrt(self.count),
            "replications": self.count,
        }


@dataclass(frozen=True)
class Validation:
    """How plans are judged. With neither a count nor a precision, the problem says how many."""

    seed: int = 1
    replications: int | None = None
    precision: Precision | None = None
    workers: int = 1
    hurry: Callable[[], bool] = lambda: False

    def judge(self, problem: Problem, plan: Plan) -> Solution:
        """The checker's verdict and, for a noisy plan that keeps the rules, its estimate."""
        solution = problem.check(plan)
        if not (isinstance(problem, NoisyProblem) and problem.noisy and solution.feasible):
            return solution
        moments = self._replicate(problem, solution.plan or plan)
        estimates = {name: moments.estimate(n) for n, name in enumerate(problem.objectives)}
        objectives = {name: estimate["mean"] for name, estimate in estimates.items()}
        solution = replace(solution, objectives=objectives, estimate=moments.estimate(0))
        if len(estimates) > 1:
            rows = [{"objective": name, **estimate} for name, estimate in estimates.items()]
            solution = replace(solution, details=solution.details | {"estimates": rows})
        return problem.describe(solution, moments.means)

    def _replicate(self, problem: NoisyProblem, plan: Plan) -> Moments:
        moments, began = Moments(), time.perf_counter()
        wanted = PILOT if self.precision else self.replications or problem.validation
        while moments.count < wanted:
            # Blocks do not depend on the workers or the clock, so neither does the last digit.
            size = min(moments.count, NUMBERS_IN_A_BLOCK // len(moments.means)) * problem.compiled
            end = min(moments.count + max(size, SMALLEST_BLOCK), wanted)
            moments.add(self._observe(problem, plan, np.arange(moments.count, end)))
            if self.hurry() and time.perf_counter() - began > SECONDS_IN_A_HURRY:
                break
            if self.precision and moments.count == wanted:
                wanted = self.precision.replications(moments.estimate(0))
        return moments

    def _observe(self, problem: NoisyProblem, plan: Plan, numbers: Ints) -> Floats:
        seeds = scenarios(self.seed, "validation", numbers)
        workers = self.workers if problem.compiled else 1
        return in_threads(lambda rows: problem.observe(plan, seeds[rows]), len(seeds), workers)


def fixed_measure(problem: Problem, replications: int, seed: int) -> Callable[[Any], Costs]:
    """A cost with no budget, for a user's own loop. A noisy one is a mean over fixed scenarios."""
    if not (isinstance(problem, NoisyProblem) and problem.noisy):
        return problem.measure
    numbers = np.arange(whole_number("replications", replications, least=1))
    seeds = scenarios(whole_number("seed", seed, least=0), "search", numbers)

    def measure(genomes: Any) -> Costs:
        population = problem.genome.require(genomes)
        violation = np.asarray(problem.violations(population), dtype=float)
        means = np.zeros((len(population), len(problem.objectives)))
        feasible = population[violation <= 0]
        for scenario in seeds if len(feasible) else ():
            means[violation <= 0] += problem.sample(feasible, np.full(len(feasible), scenario))
        return Costs(means / len(seeds), violation)

    return measure
