import numpy as np
import pytest

import crossdock


class Total(crossdock.Problem):
    name = "total"
    genome = crossdock.Genome(crossdock.Integers([0] * 4, 10**9))

    def decode(self, genes):
        return {"genes": [{"gene": gene} for gene in genes.tolist()]}

    def check(self, plan):
        return crossdock.Solution({"cost": sum(row["gene"] for row in plan["genes"])}, [], plan)


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        ("ga", {"crossover_rate": 0, "generations": 5, "eliminate_duplicates": False}),
        ("deap-ga", {"crossover_rate": 0, "generations": 5}),
        ("deap-mu-plus-lambda", {"crossover_rate": 0, "generations": 5}),
        ("annealing", {"batch": 1}),
    ],
)
def test_the_tally_counts_calls_and_children_that_beat_their_parents(algorithm, options):
    calls = []

    @crossdock.mutation("integers")
    def down(genes, space, rng):
        calls.append("down")
        return genes - 1

    @crossdock.mutation("integers")
    def up(genes, space, rng):
        calls.append("up")
        return genes + 1

    result = crossdock.solve(Total(), algorithm, evaluations=1000, mutation=[down, up], **options)
    tally = {row["operator"]: (row["tried"], row["improved"]) for row in result.operators}
    assert tally["up"] == (calls.count("up"), 0)
    assert tally["down"][0] == calls.count("down") > 20
    # The budget may end between a try and its evaluation.
    assert tally["down"][0] - tally["down"][1] <= (algorithm == "annealing")


@pytest.mark.parametrize("algorithm", ["ga", "deap-ga"])
def test_a_crossover_must_beat_the_better_parent(algorithm):
    @crossdock.crossover("integers")
    def extremes(first, second, space, rng):
        return np.minimum(first, second) // 2, np.maximum(first, second)

    options = {"crossover_rate": 1, "mutation_rate": 0, "generations": 1, "population": 20}
    result = crossdock.solve(Total(), algorithm, crossover=extremes, **options)
    row = next(row for row in result.operators if row["role"] == "crossover")
    assert (row["tried"], row["improved"]) == (20, 10)
