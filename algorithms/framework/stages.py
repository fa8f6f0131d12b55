"""Running one algorithm as a part of another."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ...evaluators import Gate, Stop
from ...evaluators.stage import Stage
from ...problems import Ints, Problem
from ..operators import Breeder
from .algorithm import Algorithm, Search

if TYPE_CHECKING:
    from .configuration import Configuration


def configured(problem: Problem, algorithm: str | Algorithm) -> "Configuration":
    from .configuration import configure  # which knows every algorithm, and so this module's users

    return configure(problem, algorithm, {})


def run_stage(
    search: Search,
    problem: Problem,
    algorithm: str | Algorithm,
    share: float,
    report: Callable[[Ints], None] | None = None,
) -> Gate:
    """Search another problem for a share of the budget that is left, and return its gate."""
    gate, parts = Stage(search.gate, problem, share, report), configured(problem, algorithm)
    breeder = Breeder(problem.genome, parts.operators)
    with suppress(Stop):
        parts.algorithm.run(
            replace(
                search,
                problem=problem,
                gate=gate,
                evaluator=parts.evaluator,
                breeder=breeder,
                start=None,
            )
        )
    return gate
