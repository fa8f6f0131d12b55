"""Our operators in the places that pymoo keeps for sampling, mating and survival."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymoo.core.sampling
from numpy.random import Generator
from pymoo.core.individual import Individual
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.survival import Survival

from ...problems import Costs, Floats, Ints
from ..operators import Breeder

Litter = tuple[int, float, float]


def scores_of(population: Population) -> Floats:
    objectives = np.array([member.F for member in population])
    return Costs(objectives, np.array([member.CV[0] for member in population])).scores


class Sampling(pymoo.core.sampling.Sampling):
    def _do(self, problem: Any, count: int, *_: Any, random_state: Generator, **__: Any) -> Ints:
        genomes = problem.problem.genome.sample(count, random_state)
        problem.problem.repair(genomes)
        return genomes


class Mating(InfillCriterion):
    """Breeds a generation as one array. pymoo's own Mating handles each child at each step."""

    def __init__(
        self,
        breeder: Breeder,
        litters: Sequence[Litter] = (),
        repair: bool = True,
        eliminate_duplicates: bool = True,
    ) -> None:
        super().__init__()
        self.breeder = breeder
        self.litters = litters
        self.repairs = repair
        self.drops_duplicates = eliminate_duplicates

    def do(
        self, problem: Any, population: Population, count: int, random_state: Generator, **_: Any
    ) -> Population:
        parents, scores = np.array([member.X for member in population]), scores_of(population)
        litters = [litter for litter in self.litters if litter[0]] or [(count, 0.5, 1.0)]
        bred = [self._breed(parents, scores, litter, random_state) for litter in litters]
        children, marks, to_beat = map(np.concatenate, zip(*bred, strict=True))
        if self.repairs:
            problem.problem.repair(children)
        rows = _new_rows(children, parents) if self.drops_duplicates else range(len(children))
        # pymoo would stop in silence if it got no child, so then a duplicate goes through.
        config = Individual.default_config()
        return Population(
            [
                Individual(config, X=children[row].copy(), lineage=(marks[row], to_beat[row]))
                for row in rows or [0]
            ]
        )

    def _breed(
        self, parents: Ints, scores: Floats, litter: Litter, rng: Generator
    ) -> tuple[Ints, Ints, Floats]:
        """Children, their marks, and the score of the better parent of each."""
        count, crossover_rate, mutation_rate = litter
        chosen, mark = self.breeder.select(scores, count + count % 2, rng)
        chosen = rng.permutation(chosen)
        children, to_beat, marks = parents[chosen], scores[chosen], np.full(len(chosen), mark)
        crossed = 2 * rng.binomial(len(chosen) // 2, crossover_rate)
        first, second = slice(0, crossed, 2), slice(1, crossed, 2)
        marks[:crossed] |= self.breeder.cross(children[first], children[second], rng).repeat(2)
        to_beat[:crossed] = np.minimum(to_beat[first], to_beat[second]).repeat(2)
        rows = rng.permutation(count)[: rng.binomial(count, mutation_rate)]
        mutants = children[rows]
        marks[rows] |= self.breeder.mutate(mutants, rng)
        children[rows] = mutants
        return children[:count], marks[:count], to_beat[:count]

    def credit(self, children: Population) -> None:
        lineages = [child.data["lineage"] for child in children]
        improved = zip(lineages, scores_of(children), strict=True)
        self.breeder.credit([mark for (mark, to_beat), score in improved if score < to_beat])


def _new_rows(children: Ints, parents: Ints) -> list[int]:
    first_row = {genes.tobytes(): row for row, genes in enumerate(children)}
    for genes in parents:
        first_row.pop(genes.tobytes(), None)
    return list(first_row.values())


class EliteSurvival(Survival):
    """The best of the children and the elite parents. Other parents fill any places left."""

    def __init__(self, elite: int) -> None:
        super().__init__(filter_infeasible=False)
        self.elite = elite

    def _do(self, problem: Any, merged: Population, n_survive: int, **_: Any) -> Population:
        scores = scores_of(merged)
        outranked = np.zeros(len(merged), dtype=bool)
        # pymoo lists the parents first.
        outranked[scores[:n_survive].argsort(kind="stable")[self.elite :]] = True
        # Among equals the younger survive, which lets the search drift across plateaus.
        return merged[np.lexsort((-np.arange(len(merged)), scores, outranked))[:n_survive]]
