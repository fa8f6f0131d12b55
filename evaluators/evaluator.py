from typing import ClassVar

from ..problems import Costs, Ints
from ..problems.options import Options
from .gate import Gate


class Evaluator(Options):
    """How the budget is spent on the genomes that an algorithm asks about. Fields are options."""

    name: ClassVar[str]

    def evaluate(self, gate: Gate, genomes: Ints) -> Costs:
        """Cost every genome, or let the gate's `Stop` pass once the budget cannot."""
        raise NotImplementedError
