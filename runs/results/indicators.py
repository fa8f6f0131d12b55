"""The measures of a front, for results and for plain lists of points alike."""

import numpy as np
from numpy.typing import ArrayLike

from ...evaluators import fronts
from ...problems import Floats, InputError
from .picking import points_of
from .result import Result


def hypervolume(front: Result | ArrayLike, reference_point: ArrayLike) -> float:
    """Measure the volume that a front dominates. More is better.

    Args:
        front: A result, or a row of objectives for each plan.
        reference_point: The far corner of the volume. Fronts compare only under the same one.

    Returns:
        The volume, in the product of the objectives' units.

    Raises:
        InputError: The two do not have the same objectives.
    """
    corner = _points([reference_point])[0]  # type: ignore[arg-type]
    return fronts.hypervolume(_points(front, len(corner)), corner)


def igd_plus(front: Result | ArrayLike, reference_front: Result | ArrayLike) -> float:
    """Measure how far a front falls short of another, by IGD+ (Ishibuchi and others 2015).

    Args:
        front: A result, or a row of objectives for each plan.
        reference_front: The best front known, in either form.

    Returns:
        The mean shortfall, in shares of the reference's ranges. It is infinite for an empty front.

    Raises:
        InputError: The two do not have the same objectives.
    """
    reference = _points(reference_front)
    points = _points(front, reference.shape[1])
    return fronts.igd_plus(points, reference) if len(points) else np.inf


def _points(front: Result | ArrayLike, objectives: int | None = None) -> Floats:
    points = points_of(front.solutions) if isinstance(front, Result) else np.asarray(front, float)
    if objectives and not points.size:
        return np.zeros((0, objectives))
    if points.ndim != 2 or points.shape[1] != (objectives or points.shape[1]):
        raise InputError("a front must have a row for each plan, and a column for each objective.")
    return points
