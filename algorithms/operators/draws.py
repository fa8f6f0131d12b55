"""Random positions, for one genome in compiled code or for a whole population at once."""

from typing import Any

import numba
import numpy as np

from ...problems import Ints


@numba.njit
def pick(rng: np.random.Generator, limit: int) -> int:
    """A whole number below `limit`. Numba's `rng.integers` makes an array for each."""
    return int(rng.random() * limit)


def below(limit: Any, size: int | tuple[int, ...], rng: np.random.Generator) -> Ints:
    """Like `rng.integers`, which takes several times as long for a few numbers."""
    return (rng.random(size) * limit).astype(np.int64)


def two_positions(length: int, count: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Columns of positions below `length`: an earlier and a later one, if there are two."""
    first = below(length, (count, 1), rng)
    second = (first + 1 + below(length - 1, (count, 1), rng)) % length
    return np.minimum(first, second), np.maximum(first, second)


def one_true(mask: Any, rng: np.random.Generator) -> Ints:
    """For each row, a random position at which the mask holds. Any position if there is none."""
    return (rng.random(mask.shape) + mask).argmax(axis=1)
