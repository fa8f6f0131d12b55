"""Selections. Each picks `count` parents by their scores, of which the lowest is best."""

import numpy as np

from ...problems import Floats, Ints
from ...problems.options import Share, Size
from .decorators import selection
from .draws import below


@selection
def tournament(
    scores: Floats,
    count: int,
    rng: np.random.Generator,
    size: Size = 2,
    win_probability: Share = 1.0,
) -> Ints:
    """The best of `size` drawn wins with `win_probability`; if not, the next has that chance."""
    entrants = below(len(scores), (count, size), rng)
    wins = rng.random((count, size)) < win_probability
    wins[:, -1] = True
    rows = np.arange(count)
    return entrants[rows, scores[entrants].argsort(kind="stable")[rows, wins.argmax(axis=1)]]


@selection
def roulette(scores: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Chances in proportion to 1 / cost. Costs are shifted to start at 1 if any is 0 or less."""
    lowest = scores.min()
    wheel = np.cumsum(1 / (scores if lowest > 0 else scores - lowest + 1))
    return np.searchsorted(wheel, rng.random(count) * wheel[-1])
