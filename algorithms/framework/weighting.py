"""How an algorithm for one objective sees a problem with several."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from ...evaluators.incumbent import FRONT_SIZE
from ...problems import Floats, InputError, Problem
from ...problems.options import Options


def _listed(weights: Any) -> Any:
    return weights.replace(":", ",").split(",") if isinstance(weights, str) else weights


Weights = Annotated[list[Annotated[float, Field(ge=0)]], BeforeValidator(_listed)]


class FrontOptions(Options):
    """What every algorithm takes on a problem with several objectives."""

    weights: Weights | None = None
    """Such as 1,3. They steer an algorithm for one objective, and choose the recommended plan."""
    front_size: Annotated[int, Field(ge=2, le=100_000)] = FRONT_SIZE
    """The most plans that are kept."""


def check_weights(weights: list[float] | None, objectives: Sequence[str]) -> None:
    if weights is not None and (len(weights) != len(objectives) or not any(weights)):
        raise InputError(f"weights needs a number for each of {', '.join(objectives)}, not all 0.")


class Weighting:
    """A weighted sum. Each objective counts in shares of the baseline's, or of the first plan's."""

    def __init__(self, problem: Problem, weights: list[float] | None) -> None:
        self.weights = np.array(weights or [1.0] * len(problem.objectives))
        self.scale: Floats | None = None
        if problem.baseline_name and not problem.noisy:
            self.sum(np.array([list(problem.check(problem.baseline()).objectives.values())]))

    def sum(self, objectives: Floats) -> Floats:
        if self.scale is None and len(objectives):
            self.scale = np.where(objectives[0] != 0, np.abs(objectives[0]), 1.0)
        return objectives @ (self.weights / (1 if self.scale is None else self.scale))[:, None]
