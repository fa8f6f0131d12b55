"""Applying a run's operators to whole genomes, and keeping their tally."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ...problems import Floats, Genome, Ints, Segment
from .operator import Operator


class Breeder:
    """Each method returns its children's marks: a bit for each operator that had a part."""

    def __init__(
        self, genome: Genome, operators: Sequence[Operator], is_credited: bool = False
    ) -> None:
        self._is_credited = is_credited
        self.genome = genome
        self.operators = list(operators)
        self._tried = [0] * len(operators)
        self._improved = np.zeros(len(operators), dtype=np.int64)
        self._selections = [i for i, op in enumerate(operators) if op.role == "selection"]
        self._crossovers = [self._indices("crossover", segment.kind) for segment, _ in genome]
        self._mutations, weights = [], []
        for segment, span in genome:
            indices = self._indices("mutation", segment.kind)
            self._mutations += [(index, segment, span) for index in indices]
            weight = segment.attention * (segment.low < segment.high).sum() + 1e-9
            weights += [weight / len(indices) for _ in indices]
        self._mutation_shares = np.array(weights) / sum(weights)

    def _indices(self, role: str, kind: str) -> list[int]:
        return [i for i, op in enumerate(self.operators) if op.role == role and kind in op.kinds]

    def select(self, scores: Floats, count: int, rng: Generator) -> tuple[Ints, int]:
        index = self._selections[int(rng.random() * len(self._selections))]
        self._tried[index] += count
        return self.operators[index].select(scores, count, rng), 1 << index

    def cross(self, first: Ints, second: Ints, rng: Generator) -> Ints:
        """Mate two populations row by row, in place and on every segment."""
        marks = np.zeros(len(first), dtype=np.int64)
        for (segment, span), indices in zip(self.genome, self._crossovers, strict=True):
            for choice, rows in _deal(len(first), [1 / len(indices)] * len(indices), rng):
                index = indices[choice]
                self.operators[index].vary((first[rows, span], second[rows, span]), segment, rng)
                marks[rows] |= 1 << index
        for mark in marks.tolist():
            for index in range(mark.bit_length()):
                self._tried[index] += 2 * (mark >> index & 1)
        return marks

    def mutate(self, genomes: Ints, rng: Generator, only: Segment | None = None) -> Ints:
        """Change one segment of each genome in place. Longer segments are chosen more often."""
        marks, shares = np.zeros(len(genomes), dtype=np.int64), self._mutation_shares
        if only is not None:
            shares = shares * [segment is only for _, segment, _ in self._mutations]
            shares /= shares.sum()
        for choice, rows in _deal(len(genomes), shares, rng):
            index, segment, span = self._mutations[choice]
            self.operators[index].vary((genomes[rows, span],), segment, rng)
            self._tried[index] += rows.stop - rows.start
            marks[rows] = 1 << index
        return marks

    def credit(self, marks: ArrayLike) -> None:
        """Count children that beat their parents, given their marks."""
        marks, self._is_credited = np.asarray(marks, dtype=np.int64), True
        if len(marks):
            self._improved += (marks[:, None] >> np.arange(len(self.operators)) & 1).sum(axis=0)

    def tally(self) -> list[dict[str, Any]]:
        """`improved` is None if the algorithm never says which children did."""
        improved = self._improved.tolist() if self._is_credited else [None] * len(self.operators)
        return [
            {"operator": operator.name, "role": operator.role, "tried": tried, "improved": won}
            for operator, tried, won in zip(self.operators, self._tried, improved, strict=True)
        ]


def beat(children: Floats, parents: Floats) -> Any:
    """Row by row, whether a child is no worse on any objective and better on one."""
    return (children <= parents).all(axis=1) & (children < parents).any(axis=1)


def _deal(count: int, shares: Any, rng: Generator) -> Iterator[tuple[int, slice]]:
    """Split rows among choices at random. Rows come in no order, so neighbours can go together."""
    start = 0
    for choice, size in enumerate(
        rng.multinomial(count, shares).tolist() if len(shares) > 1 else [count]
    ):
        if size:
            yield choice, slice(start, start + size)
        start += size
