"""How far a load or a time may pass its limit, so that 0.1 + 0.2 fits in 0.3."""

import numpy as np
from numpy.typing import ArrayLike

MOST_SLACK = 0.1
"""However large the limit. It is well below 1, so whole numbers are compared exactly."""


def slack(size: ArrayLike, share: float) -> np.ndarray:
    """That share of the size, up to MOST_SLACK."""
    return np.minimum(np.multiply(size, share), MOST_SLACK)


def with_slack(limit: ArrayLike, share: float) -> np.ndarray:
    return limit + slack(limit, share)
