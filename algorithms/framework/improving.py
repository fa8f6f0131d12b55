"""The option `improve`, which makes a population algorithm memetic (Moscato 1989)."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from ...evaluators import Budget
from ...problems import InputError, Ints, Problem
from .algorithm import Algorithm
from .catalogue import ALGORITHMS
from .search import Search

LocalSearch = Callable[[Ints], None]
"""Improves each genome of a population in place."""


class Improvable(Algorithm):
    """An algorithm with a population, whose children can get the model's compiled local search."""

    defaults_with_improve: ClassVar[Mapping[str, Any]] = {}
    """Each child then takes far longer, so a population should be smaller."""

    improve: bool = False
    """Give each child a short run of the compiled local search, paid from the same budget."""

    @classmethod
    def with_defaults(cls, given: dict[str, Any]) -> dict[str, Any]:
        asked = Improvable.parse({"improve": given.get("improve", False)}, cls.name)
        return {**cls.defaults_with_improve, **given} if asked.improve else given

    def check(self, problem: Problem, budget: Budget) -> None:
        if self.improve and (problem.noisy or not _owner(problem)):
            reason = "has a noisy cost" if _owner(problem) else "has none"
            raise InputError(
                f"improve needs a compiled local search on an exact cost, and {problem.name} "
                f"{reason}. Leave it out."
            )

    def local_search(self, search: Search) -> LocalSearch:
        """It does nothing unless `improve` is set."""
        return _owner(search.problem).improver(search) if self.improve else lambda genomes: None


def _owner(problem: Problem) -> Any:
    """A model supplies its local search as the static method `improver` of its `auto`."""
    kinds = (kind for kind in ALGORITHMS.built_in if hasattr(kind, "improver"))
    return next((kind for kind in kinds if kind.fits(problem)), None)
