"""Rank tests as Demšar (2006) sets them out. A row is a block, and lower scores are better."""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # which imports `stats` on first use, as that takes a second

from ...problems import Floats

LEVEL = 0.05
ALL_PAIRS_UP_TO = 12


class Pair(NamedTuple):
    """Wilcoxon's signed-rank test of two columns."""

    better: int
    worse: int
    wins: int
    ties: int
    losses: int
    p: float
    holm: float
    effect: float
    """The rank-biserial correlation: 1 if the better one always wins, and 0 if they are level."""

    @property
    def is_clear(self) -> bool:
        return self.holm < LEVEL and self.effect > 0


@dataclass(frozen=True)
class RankTests:
    """Friedman's test of all the columns, and Wilcoxon's of their pairs with Holm's correction."""

    blocks: int
    ranks: Floats
    order: list[int]
    """The best mean rank first."""
    friedman: tuple[float, float] | None
    """The statistic and its p. It takes three columns."""
    pairs: list[Pair]

    @classmethod
    def of(cls, scores: Floats, control: int | None = None) -> "RankTests":
        """With a `control`, only its pairs are tested, and the correction is only for those."""
        blocks, count = scores.shape
        ranks = mean_ranks(scores)
        order = np.lexsort((scores.sum(axis=0), ranks)).tolist()
        pairs = [pair for pair in itertools.combinations(order, 2) if control in (None, *pair)]
        # Among many, only the leader's pairs are tested. The correction is still for all.
        tested = pairs if count <= ALL_PAIRS_UP_TO else pairs[: count - 1]
        margins = [(scores[:, worse] - scores[:, better]).round(9) for better, worse in tested]
        tests = list(map(wilcoxon, margins))
        corrected = holm([p for p, _ in tests], len(pairs))
        found = [
            Pair(a, b, int(sum(d > 0)), int(sum(d == 0)), int(sum(d < 0)), p, adjusted, effect)
            for (a, b), d, (p, effect), adjusted in zip(
                tested, margins, tests, corrected, strict=True
            )
        ]
        return cls(blocks, ranks, order, friedman(scores), found)

    @property
    def clear_pairs(self) -> list[Pair]:
        """Those in which one is shown to beat the other."""
        if self.friedman and self.friedman[1] >= LEVEL:
            return []
        return [pair for pair in self.pairs if pair.is_clear]

    @property
    def beaten(self) -> list[int]:
        """Those that the leader is shown to beat."""
        return [pair.worse for pair in self.clear_pairs if pair.better == self.order[0]]

    @property
    def critical_difference(self) -> float | None:
        """Nemenyi's: mean ranks that are further apart than this differ."""
        count = len(self.ranks)
        if count < 2 or self.blocks < 2:
            return None
        spread = scipy.stats.studentized_range.ppf(1 - LEVEL, count, np.inf) / math.sqrt(2)
        return float(spread * math.sqrt(count * (count + 1) / (6 * self.blocks)))


def blocks_needed(count: int, has_control: bool = False) -> int:
    """With fewer, not even a clean sweep would pass the corrected test."""
    tests = count - 1 if has_control else math.comb(count, 2)
    return math.floor(math.log2(2 * max(tests, 1) / LEVEL)) + 1


def mean_ranks(scores: Floats) -> Floats:
    return (
        scipy.stats.rankdata(scores, axis=1).mean(axis=0)
        if len(scores)
        else np.ones(scores.shape[1])
    )


def friedman(scores: Floats) -> tuple[float, float] | None:
    if len(scores) < 2 or scores.shape[1] < 3:
        return None
    if not np.ptp(scores, axis=1).any():
        return 0.0, 1.0
    test = scipy.stats.friedmanchisquare(*scores.T)
    return float(test.statistic), float(test.pvalue)


def wilcoxon(margins: Floats) -> tuple[float, float]:
    """The two-sided p and the effect size.

    As Demšar has it, the ranks of ties are split evenly between the two sides, and if there is an
    odd number of ties, one is left out.
    """
    if not margins.any():
        return 1.0, 0.0
    margins = np.append(margins[margins != 0], [0] * (int((margins == 0).sum()) // 2 * 2))
    ranks = scipy.stats.rankdata(np.abs(margins))
    signed = np.sign(margins) * ranks
    return _signed_rank_p(tuple(np.sort(signed))), float(signed.sum() / ranks.sum())


@functools.lru_cache(maxsize=1024)
def _signed_rank_p(signed: tuple[float, ...]) -> float:
    return float(scipy.stats.wilcoxon(signed, zero_method="zsplit").pvalue) if signed[1:] else 1.0


def holm(values: Sequence[float], family: int | None = None) -> list[float]:
    order = np.argsort(values)
    adjusted = np.empty(len(values))
    factors = (family or len(values)) - np.arange(len(values))
    adjusted[order] = np.maximum.accumulate(np.take(values, order) * factors).clip(max=1)
    return adjusted.tolist()
