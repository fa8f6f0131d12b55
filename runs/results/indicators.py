"""The measures of a front, for results and for plain lists of points alike."""

import numpy as np
from numpy.typing import ArrayLike

from ...evaluators import fronts
from ...problems import Floats, InputError
from .picking import points_of
from .result import Result


def hypervolume(front: Result | ArrayLike, reference_point: ArrayLike) -> float:
    """The volume that a front dominates up to a point. Fronts compare only under the same point."""
    corner = _points([reference_point])[0]  # type: ignore[arg-type]
    return fronts.hypervolume(_points(front, len(corner)), corner)


def igd_plus(front: Result | ArrayLike, reference_front: Result | ArrayLike) -> float:
    """How far a front falls short of a reference front, in shares of that one's ranges."""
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
