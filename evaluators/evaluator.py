from typing import ClassVar

import numpy as np

from ..problems import Costs, Floats, Ints
from ..problems.options import Options
from .gate import Gate


class Evaluator(Options):
    """How the budget is spent on the genomes that an algorithm asks about. Fields are options."""

    name: ClassVar[str]
    noisy: ClassVar[bool] = False
    """Whether it is for noisy problems or for the others."""

    @property
    def price(self) -> int:
        """The evaluations that each genome of a first generation takes."""
        return 1

    def begin(self, gate: Gate, seed: int, workers: int) -> None:
        """Set up what one run remembers."""

    def evaluate(self, gate: Gate, genomes: Ints) -> Costs:
        """Cost every genome, or let the gate's `Stop` pass once the budget cannot."""
        raise NotImplementedError

    def revised(self, genomes: Ints) -> tuple[Ints, Floats]:
        """Which of these genomes may have a newer estimate than `evaluate` gave, and what it is."""
        return np.zeros(0, dtype=np.int64), np.zeros((0, 1))
