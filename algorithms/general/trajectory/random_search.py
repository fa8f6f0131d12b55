"""The random search that Wu, Dong and Yang (2011) compare their GA with."""

from ...framework.algorithm import Algorithm, OperatorChoice, Repair
from ...framework.search import Search
from .current import CurrentSolution


class RandomSearch(Algorithm):
    """Wu, Dong and Yang's baseline: change the best plan a little, and keep it if it is better."""

    name = "random-search"
    credits_operators = True

    mutation: OperatorChoice = "plus-minus-one+insert"
    repair: Repair = True

    def run(self, search: Search) -> None:
        current = CurrentSolution(search, self.repair, search.first_population(1, self.repair)[0])
        while True:
            genomes, scores = current.neighbours(1)
            current.step(genomes, scores, scores < current.score)
