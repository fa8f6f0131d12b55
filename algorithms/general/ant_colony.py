"""The MAX-MIN ant system (Stützle and Hoos 2000), on the segments of any genome.

Pheromone stays between a floor and 1, as in the hyper-cube framework (Blum and Dorigo 2004). So
the size of the costs plays no part.
"""

from abc import ABC, abstractmethod
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from ...evaluators import Budget
from ...problems import Floats, InputError, Ints, Permutation, Problem
from ...problems.genome import Segment
from ...problems.kernels.compiling import helper, kernel
from ...problems.kernels.random_numbers import RandomState, new_random_state, uniform
from ...problems.options import Count, Share
from ...problems.terms.problem import TakesTerms
from ..framework.algorithm import Repair
from ..framework.improving import Improvable
from ..framework.search import Search
from .trajectory.current import first_genome

MOST_ITEMS = 3000
"""In one order, whose pheromone has a number for each pair."""
MOST_VALUES = 200
"""A gene with more, such as a time, has no pheromone. It is drawn around its best value."""
RANK_OF_AN_END = 3
"""Ending a group is as attractive as going on to the item that is so near."""
RANK_OF_THE_FAR = 200

Open = Annotated[Share, Field(gt=0, lt=1)]


class AntColony(Improvable):
    """The MAX-MIN ant system: ants build plans by pheromone, which the best plan lays."""

    name = "ant-colony"
    # Local search leaves time for few iterations, and moves each ant anyway. So ants learn at once,
    # and stay near the best plan: one wrong successor can undo a whole order of trucks.
    defaults_with_improve: ClassVar = {"population": 2, "evaporation": 0.98, "p_best": 0.9}

    population: Annotated[int, Field(ge=1, le=100_000)] = 20
    """The ants of one iteration."""
    evaporation: Open = 0.1
    """The share of the pheromone that each iteration replaces, often called rho."""
    alpha: Annotated[float, Field(ge=0, le=10)] = 1.0
    """The power of the pheromone."""
    beta: Annotated[float, Field(ge=0, le=10)] = 2.0
    """The power of nearness, which is 1 over the rank of the next item among the near ones."""
    p_best: Open = 0.05
    """The chance that a converged colony builds its best plan again. It sets the floor."""
    best_so_far: Share = 0.5
    """How often the best plan so far lays the pheromone, and not the best of the iteration."""
    patience: Count = 250
    """After so many iterations with no better plan, all pheromone is reset."""
    repair: Repair = True

    def check(self, problem: Problem, budget: Budget) -> None:
        super().check(problem, budget)
        for segment, _ in problem.genome:
            if isinstance(segment, Permutation) and segment.items > MOST_ITEMS:
                raise InputError(f"ant-colony orders at most {MOST_ITEMS:,} items. Use auto.")

    def run(self, search: Search) -> None:
        problem = search.problem
        rng = search.rng
        improve = self.local_search(search)
        best = first_genome(search, self.repair)
        best_score = search.evaluate(best).scores[0]
        trails = [(self._trails_of(problem, segment), span) for segment, span in problem.genome]
        # Each decision that an ant makes keeps to a converged colony's plan with this chance.
        fidelity = self.p_best ** (1 / sum(own.decisions for own, _ in trails))
        stalled = 0
        while True:
            ants = [own.build(self.population, best[span], fidelity, rng) for own, span in trails]
            genomes = np.hstack(ants)
            if self.repair:
                problem.repair(genomes)
            improve(genomes)
            scores = search.evaluate(genomes).scores
            for objectives in search.revised(best)[1] if problem.noisy else ():
                best_score = objectives[0]
            leader = genomes[scores.argmin()]
            stalled += 1
            if scores.min() < best_score:
                best = leader
                best_score = scores.min()
                stalled = 0
            depositor = best if rng.random() < self.best_so_far else leader
            for own, span in trails:
                own.update(depositor[span], self.evaporation, fidelity)
                if stalled and not stalled % self.patience:
                    own.pheromone[:] = 1.0

    def _trails_of(self, problem: Problem, segment: Segment) -> "_Trails":
        if not isinstance(segment, Permutation):
            return _Values(segment, self.alpha)
        near = None
        if "near" in problem.supports:
            near = problem.near_items() if isinstance(problem, TakesTerms) else problem.data.near
        return _Successors(segment, self.alpha, _ranks(segment, near) ** -self.beta)


class _Trails(ABC):
    """The pheromone of one segment. Each row is a decision, and each column one way to make it."""

    pheromone: Floats
    decisions: int
    rivals: Any
    """How much the other choices of a decision weigh together, if each has a pheromone of 1."""

    @abstractmethod
    def build(self, count: int, best: Ints, fidelity: float, rng: np.random.Generator) -> Ints:
        """Return the genes of so many ants."""

    @abstractmethod
    def choices_of(self, genes: Ints) -> tuple[Any, Any]:
        """Return the rows and the columns that these genes have chosen."""

    def update(self, genes: Ints, evaporation: float, fidelity: float) -> None:
        self.pheromone *= 1 - evaporation
        self.pheromone[self.choices_of(genes)] += evaporation
        floor = np.minimum((1 - fidelity) / (fidelity * self.rivals), 1.0)
        np.maximum(self.pheromone, floor, out=self.pheromone)


class _Values(_Trails):
    """Pheromone for each value of each gene."""

    def __init__(self, segment: Segment, alpha: float) -> None:
        self._segment = segment
        self._alpha = alpha
        sizes = segment.high - segment.low + 1
        self._is_narrow = sizes <= MOST_VALUES
        narrow = sizes[self._is_narrow, None]
        self._is_value = np.arange(narrow.max(initial=1)) < narrow
        self.pheromone = np.ones(self._is_value.shape)
        self.decisions = max(int((sizes > 1).sum()), 1)
        self.rivals = np.maximum(narrow - 1, 1)

    def build(self, count: int, best: Ints, fidelity: float, rng: np.random.Generator) -> Ints:
        low = self._segment.low
        high = self._segment.high
        shape = count, len(best)
        steps = np.rint((high - low + 1.0) ** rng.random(shape) * rng.choice([-1, 1], shape))
        genes = np.clip(best + steps * (rng.random(shape) > fidelity), low, high).astype(np.int64)
        weights = (self.pheromone**self._alpha * self._is_value).cumsum(axis=1)
        for row in genes:
            draws = rng.random((len(weights), 1)) * weights[:, -1:]
            row[self._is_narrow] = low[self._is_narrow] + (weights < draws).sum(axis=1)
        return genes

    def choices_of(self, genes: Ints) -> tuple[Any, Any]:
        return np.arange(len(self.pheromone)), (genes - self._segment.low)[self._is_narrow]


class _Successors(_Trails):
    """Pheromone for what follows each item and the start of each group: an item, or the end."""

    def __init__(self, segment: Permutation, alpha: float, nearness: Floats) -> None:
        self._segment = segment
        self._alpha = alpha
        self._nearness = nearness
        self.pheromone = np.ones(nearness.shape)
        self.decisions = max(segment.items, 1)
        # On average, half of the items are still free.
        self.rivals = np.maximum(nearness.sum(axis=1) / nearness.max(axis=1) / 2, 1)[:, None]

    def build(self, count: int, best: Ints, fidelity: float, rng: np.random.Generator) -> Ints:
        genomes = np.empty((count, len(best)), np.int64)
        _build_orders(self.pheromone**self._alpha * self._nearness, new_random_state(rng), genomes)
        return genomes

    def choices_of(self, genes: Ints) -> tuple[Any, Any]:
        items = self._segment.items
        is_separator = genes >= items
        nodes = np.where(is_separator, items + is_separator.cumsum(), genes)
        return np.append(items, nodes), np.append(np.minimum(genes, items), items)


def _ranks(segment: Permutation, near: Any) -> Floats:
    """Return how far down its list of near ones each successor of an item stands, from 1."""
    items = segment.items
    ranks = np.ones((len(segment) + 1, items + 1))
    if near is not None:
        ranks[:items] = RANK_OF_THE_FAR
        ranks[:items, items] = RANK_OF_AN_END
        lists = near[segment.first_item :][:items, 1:] - segment.first_item
        is_inside = (lists >= 0) & (lists < items)
        ranks[is_inside.nonzero()[0], lists[is_inside]] = is_inside.cumsum(axis=1)[is_inside]
    return ranks


@kernel
def _build_orders(weights: Floats, random_state: RandomState, genomes: Ints) -> None:
    """Let an ant fill each row, one group after another. The last group takes all that are left."""
    items = weights.shape[1] - 1
    for genes in genomes:
        free = np.arange(items + 1)
        count = items
        node = separator = items
        for place in range(len(genes)):
            # The end of the group stands after the free items, for as long as a group may end.
            free[count] = items
            choice = _draw(weights[node], free, count + (separator < len(genes)), random_state)
            if choice == count:
                genes[place] = separator
                separator += 1
                node = separator
            else:
                node = genes[place] = free[choice]
                count -= 1
                free[choice] = free[count]


@helper
def _draw(weights: Floats, options: Ints, count: int, random_state: RandomState) -> int:
    """Return the place of one of the first options, drawn in proportion to its weight."""
    total = 0.0
    for place in range(count):
        total += weights[options[place]]
    left = total * uniform(random_state)
    for place in range(count - 1):
        left -= weights[options[place]]
        if left < 0:
            return place
    return count - 1
