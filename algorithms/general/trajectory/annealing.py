"""Single-plan searches that take their moves from the mutation operators."""

import math
from typing import Annotated, Generic, Literal

import numpy as np
from pydantic import Field

from ....evaluators import Meter
from ....problems import INFEASIBLE, Floats, Ints
from ....problems.options import Positive
from ...framework.algorithm import Algorithm, OperatorChoice, Repair
from ...framework.search import P, Search

FITTING_SAMPLE = 40
# Until a plan is feasible, a move that breaks the rules by a tenth more passes one time in e.
VIOLATION_TEMPERATURE = 0.1
LEVELS = 400
"""Of the power rule: the paper's iterations."""

Cooling = Literal["geometric", "power", "logarithmic"]


class CurrentSolution:
    """A current genome that steps to one of its neighbours at a time."""

    def __init__(self, search: Search, repair: bool) -> None:
        self.search = search
        self.repair = repair
        self.genes = search.first_population(1, repair)[0]
        self.score = float(search.evaluate(self.genes).scores[0])

    def neighbours(self, count: int) -> tuple[Ints, Floats]:
        genomes = np.repeat(self.genes[None], count, axis=0)
        marks = self.search.breeder.mutate(genomes, self.search.rng)
        if self.repair:
            self.search.problem.repair(genomes)
        scores = self.search.evaluate(genomes).scores
        if self.search.problem.noisy:
            for objectives in self.search.revised(self.genes)[1]:
                self.score = float(objectives[0])
        self.search.breeder.credit(marks[scores < self.score])
        return genomes, scores

    def step(self, genomes: Ints, scores: Floats, passes: np.ndarray) -> bool:
        """Go to a random one of the neighbours that pass, if any does."""
        passing = np.flatnonzero(passes & (genomes != self.genes).any(axis=1))
        if len(passing):
            row = passing[int(self.search.rng.random() * len(passing))]
            self.genes, self.score = genomes[row], float(scores[row])
        return len(passing) > 0


class Annealing(Algorithm[P], Generic[P]):
    """Simulated annealing, cooled over the whole budget."""

    name = "annealing"
    credits_operators = True

    mutation: OperatorChoice = None
    start_temperature: Positive | None = None
    """By default, fitted to the instance: a typical worse move passes one time in five."""
    end_temperature: Positive | None = None
    """By default, a hundredth of the start."""
    cooling: Cooling = "geometric"
    """Or power or logarithmic, the two rules of Mousavi and others."""
    batch: Annotated[int, Field(ge=1, le=10_000)] = 64
    """Most neighbours costed at once, when few moves pass. 1 is the textbook method."""
    repair: Repair = True

    def run(self, search: Search) -> None:
        current = CurrentSolution(search, self.repair)
        while current.score >= INFEASIBLE:
            self._step(current, 1, VIOLATION_TEMPERATURE * (current.score - INFEASIBLE))
        hot = self.start_temperature or _fit_temperature(current)
        if self.cooling == "logarithmic" and not self.start_temperature:
            hot /= 10  # this rule falls only tenfold in a whole run, and must still end cold
        cold = self.end_temperature or hot / 100
        size = 1.0
        while True:
            moved = self._step(current, round(size), self._temperature(hot, cold, search.meter))
            # About one batch in three yields a move, so few neighbours that pass are wasted.
            size = min(max(size * (0.9 if moved else 1.05), 1), self.batch)

    def _temperature(self, hot: float, cold: float, meter: Meter) -> float:
        if self.cooling == "logarithmic":
            return hot / math.log(1 + meter.evaluations)
        if self.cooling == "geometric":
            return hot * (cold / hot) ** _cooled(meter)
        level = min(math.floor(_cooled(meter) * LEVELS) + 1, LEVELS)
        # The rule reaches `cold` at the last level only if it has more than 1 to fall.
        if hot - cold <= 1:
            return hot - (hot - cold) * level / LEVELS
        return max(hot - level ** (math.log(hot - cold) / math.log(LEVELS)), cold)

    @staticmethod
    def _step(current: CurrentSolution, count: int, temperature: float) -> bool:
        genomes, scores = current.neighbours(count)
        tolerated = temperature * current.search.rng.standard_exponential(count)
        return current.step(genomes, scores, scores <= current.score + tolerated)


def _fit_temperature(current: CurrentSolution) -> float:
    _, scores = current.neighbours(FITTING_SAMPLE)
    changes = np.abs(scores[(scores != current.score) & (scores < INFEASIBLE)] - current.score)
    typical = float(np.median(changes)) if len(changes) else abs(current.score) / 100 or 1.0
    return typical / math.log(5)


def _cooled(meter: Meter) -> float:
    """With no end in sight, cool again and again, each time for twice as long."""
    return meter.progress if meter.budget.has_end else math.log2(1 + meter.evaluations / 500) % 1


class RandomSearch(Algorithm):
    """Wu, Dong and Yang's baseline: change the best plan a little, and keep it if it is better."""

    name = "random-search"
    credits_operators = True

    mutation: OperatorChoice = "plus-minus-one+insert"
    repair: Repair = True

    def run(self, search: Search) -> None:
        current = CurrentSolution(search, self.repair)
        while True:
            genomes, scores = current.neighbours(1)
            current.step(genomes, scores, scores < current.score)
