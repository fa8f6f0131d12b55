"""A short annealing run as the local search of a memetic algorithm."""

from collections.abc import Callable
from dataclasses import dataclass

from ...problems import Ints
from .annealer import Annealer
from .state import Candidate, Run


@dataclass
class Improver:
    """Improves the genomes of a population in place, each by one run."""

    annealer: Annealer
    start: Callable[[Ints], Run]
    """The run for a genome. Its `heat` is the most, for the start of the budget."""
    genes_of: Callable[[Candidate], Ints | None] = lambda found: found.plan
    final_heat: float = 0.5
    """As a share of that, at the end of the budget."""
    drop: float = 1.0
    """How far down the temperature range one run cools.

    Less spreads a slow cooling over generations.
    """

    def __call__(self, genomes: Ints) -> None:
        search, rng = self.annealer.search, self.annealer.rng
        if search.incumbent.best is None:  # so that the run has a plan, however soon it ends
            search.evaluate(genomes[0])
        for genes in genomes:
            run = self.start(genes.copy())
            heat = run.heat * (1 - (1 - self.final_heat) * search.meter.progress)
            heat *= 1 - 0.3 * self.drop * rng.random()
            found = self.annealer.run(run._replace(heat=heat, last_heat=max(heat - self.drop, 0)))
            if found and (better := self.genes_of(found)) is not None:
                genes[:] = better
