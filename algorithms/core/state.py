"""What a model supplies to the core, and the values that pass between the two."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, Generic, NamedTuple

import numpy as np

from ...problems.kernels.random_numbers import new_random_state
from ..framework.search import P, Search
from .cooling import TemperatureRange


class Candidate(NamedTuple):
    """A plan that a run starts from or ends with."""

    plan: Any
    """In the model's own form, which is mostly a genome."""
    setting: Any = None
    """What a run on it keeps fixed, such as the set of open docks."""
    score: float = math.inf


class Run(NamedTuple):
    """One annealing run: a plan is heated, and cooled to the bottom of the temperature range."""

    start: Candidate
    heat: float
    """The first temperature, as a fraction of the range."""
    steps: int
    share: float = 1.0
    """The most of the budget that it may take. It cools faster if its steps would take more."""
    focus: Any = None
    """The part of the plan to work on, if not all of it."""
    last_heat: float = 0.0
    """The last temperature, as a fraction of the range."""


class Batching(NamedTuple):
    """How a run is cut into calls of the kernel. Python keeps the budget between the calls."""

    most_steps: int
    fewest_batches: int = 1
    """In a run. A kernel that holds one temperature needs many."""
    first_steps: float = math.inf
    """Batches grow from this size. It is for kernels whose steps can be very slow."""
    steps_between_reports: float = 1
    """Of a better plan to the incumbent, while the run goes on."""
    evaluations_per_step: int = 1
    effort: float = 1.0
    """How many of a `Run`'s steps one step of this kernel counts as."""
    ends_by: float = 1.0
    """The share of the budget by which a run must end, if `submit` needs some of it."""


class Batch(NamedTuple):
    """One call of the kernel."""

    steps: int
    evaluations: int
    """What is paid for. The kernel may cost no more moves than this."""
    first_temperature: float
    last_temperature: float
    heat: float = 0.0
    """The last temperature, as a fraction of the range."""


class AnnealingState(ABC, Generic[P]):
    """One worker's plan under change, with the model's kernels that change it."""

    batching: Batching
    best_cost = math.inf
    """Of the best feasible plan since `load`. It may leave out costs that no move changes."""

    def __init__(self, search: Search[P], rng: np.random.Generator) -> None:
        self.search, self.problem, self.incumbent = search, search.problem, search.incumbent
        self.rng, self.random_state = rng, new_random_state(rng)

    @abstractmethod
    def load(self, run: Run) -> TemperatureRange | None:
        """Take up the run's plan.

        Return the temperatures, or None if its setting allows no plan.
        """

    @abstractmethod
    def anneal(self, batch: Batch) -> int | None:
        """Run the kernel and update `best_cost`. Return the evaluations used, if not all."""

    @abstractmethod
    def submit(self) -> Candidate | None:
        """Give the incumbent the best plan since `load`. Return it, if runs may start from it."""

    def descents(self) -> Iterator[int]:
        """The steps of each batch at zero temperature that should end a run."""
        return iter(())
