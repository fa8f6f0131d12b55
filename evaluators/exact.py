"""The evaluator of every problem that has no noise."""

from ..problems import Costs, Ints
from .evaluator import Evaluator
from .gate import Gate


class Exact(Evaluator):
    """One evaluation for each genome, for a cost that has no noise."""

    name = "exact"

    def evaluate(self, gate: Gate, genomes: Ints) -> Costs:
        parts = []
        while len(genomes):
            # The part that the budget still covers is costed, so that none of it is wasted.
            granted = gate.charge(len(genomes))
            parts.append(gate.problem.measure(genomes[:granted]))
            gate.offer(genomes[:granted], parts[-1])
            genomes = genomes[granted:]
        return Costs.joined(parts)
