"""How evenly and how widely a front lies, and how much of another it covers."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...evaluators.fronts import ranges
from ...problems import Floats


def front_measures(points: ArrayLike, reference: Any) -> dict[str, float | None]:
    """Measure a front beside the best one, with each objective in shares of that one's range."""
    own = np.asarray(points, dtype=float)
    if not len(own):
        return dict.fromkeys(("spacing", "spread", "coverage"))
    scale = ranges(reference)
    return {
        "spacing": spacing(own / scale),
        "spread": spread(own / scale, reference / scale),
        "coverage": coverage(own, reference),
    }


def spacing(points: Floats) -> float | None:
    """Return Schott's (1995) deviation of the distances to the nearest point. One has none."""
    from pymoo.indicators.spacing import SpacingIndicator

    return float(SpacingIndicator().do(points)) if len(points) > 1 else None


def spread(points: Floats, reference: Floats) -> float | None:
    """Return the delta of Deb and others (2002), which is defined for two objectives."""
    from deap.benchmarks.tools import diversity

    if points.shape[1] != 2:
        return None
    in_order = sorted(points.tolist())
    individuals = [SimpleNamespace(fitness=SimpleNamespace(values=point)) for point in in_order]
    return float(diversity(individuals, min(reference.tolist()), max(reference.tolist())))


def coverage(points: ArrayLike, others: ArrayLike) -> float:
    """Return the share of the others that some point matches or beats (Zitzler and Thiele 1998)."""
    is_no_worse = np.asarray(points)[:, None] <= np.asarray(others)
    return float(is_no_worse.all(axis=2).any(axis=0).mean())
