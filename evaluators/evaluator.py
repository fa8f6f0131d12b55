"""The base class of evaluators."""

from typing import ClassVar

import numpy as np

from ..problems import Costs, Floats, Ints
from ..problems.options import Options
from .gate import Gate


class Evaluator(Options):
    """Decides how the budget is spent on the genomes that an algorithm asks about.

    A subclass needs a `name` and `evaluate`. Its fields are its options.

    Attributes:
        name: What users call it.
        noisy: Whether it is for noisy problems, or for the others.
    """

    name: ClassVar[str]
    noisy: ClassVar[bool] = False

    @property
    def price(self) -> int:
        """The evaluations that each genome of a first generation takes."""
        return 1

    def begin(self, gate: Gate, seed: int, workers: int) -> None:
        """Set up what one run remembers.

        Args:
            gate: The run's budget and best plan.
            seed: The run's seed.
            workers: How many threads it may use.
        """

    def evaluate(self, gate: Gate, genomes: Ints) -> Costs:
        """Cost every genome. When the budget cannot, `gate.charge` ends the run.

        Args:
            gate: It must be charged for each evaluation, and offered what was costed.
            genomes: A genome in each row.

        Returns:
            Their objectives and violations, in the same order.
        """
        raise NotImplementedError

    def revised(self, genomes: Ints) -> tuple[Ints, Floats]:
        """Return the rows of `genomes` that may have a newer estimate, and those estimates."""
        return np.zeros(0, dtype=np.int64), np.zeros((0, 1))
