"""Costs, loads and times as the whole numbers that the routing libraries need, at any scale."""

import math

import numpy as np
from numpy.typing import NDArray

from ....problems import Floats

BARRED = 2**44
"""The cost of a leg that may not be driven. It is the most that PyVRP takes."""
DEAREST = BARRED // 4
"""Of any other leg. One that would cost more can only stand for a closed road."""
SHORT_LEG = 1e5
"""What a typical leg to a nearest neighbour is scaled to, at least."""
# Loads and times are rounded up, so they are scaled until that error is within the checker's
# tolerance. Three thirds then still fit in one.
TOTAL_LOAD, LONGEST_ROUTE = 1e14, 1e12


def scale_to(size: float, least: float) -> float:
    """The power of ten that brings `size` to `least` or just above."""
    return 10.0 ** min(math.ceil(math.log10(least) - math.log10(size)), 300) if size > 0 else 1.0


def cost_scale(costs: Floats, is_barred: NDArray[np.bool_], fixed_costs: Floats) -> float:
    """By the short legs, of which good plans are made. A few huge ones would swamp a mean."""
    nearest = np.min(costs, axis=1, where=~is_barred & (costs > 0), initial=math.inf)
    nearest = np.sort(nearest[nearest < math.inf])
    fixed = fixed_costs.max(initial=0)
    scale = scale_to(nearest[(len(nearest) - 1) // 2] if len(nearest) else fixed, SHORT_LEG)
    return min(scale, scale_to(fixed, DEAREST / 10)) if fixed else scale
