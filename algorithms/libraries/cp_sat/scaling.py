"""CP-SAT works in whole numbers, so fractional data is scaled up.

OR-Tools 9.15 gives false proofs once the terms of a constraint add up to more than 2^31, so the
scale is a power of ten that keeps them below that. If this loses digits, costs are rounded down.
Door assignment rounds loads up and capacities down. Location and routing round the other way, so
that their bounds stay true.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ....problems import Ints

LARGEST_SUM = 2**30
"""The limit on one constraint's terms. Past 2**31, OR-Tools 9.15 gives false proofs."""
LARGEST_OBJECTIVE = 2**52

MOST_DECIMALS = 9
NOISE = 1e-14


def whole_scale(values: ArrayLike, share: float) -> tuple[float, bool]:
    """A power of ten to multiply by, and whether that makes every value whole.

    `share` is the part of its limit that the largest total takes before scaling.
    """
    values = np.asarray(values, dtype=float)
    most = min(math.floor(-math.log10(share)), 300) if share else 0
    for power in range(min(most, 0), min(most, MOST_DECIMALS) + 1):
        if np.array_equal(down(values * 10.0**power), up(values * 10.0**power)):
            return 10.0**power, True
    return 10.0**most, False


def down(values: ArrayLike) -> Ints:
    """Round down, but not past a whole number that was missed only by binary noise."""
    values = np.asarray(values, dtype=float)
    nearest = np.rint(values)
    is_whole = np.abs(values - nearest) <= NOISE * np.abs(values)
    return np.where(is_whole, nearest, np.floor(values)).astype(np.int64)


def up(values: ArrayLike) -> Ints:
    return -down(-np.asarray(values, dtype=float))
