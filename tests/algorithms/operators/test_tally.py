import numpy as np
import pytest

import crossdock
from crossdock.algorithms import configure
from crossdock.algorithms.operators import Breeder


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


@crossdock.mutation("permutation")
def nothing(genes, space, rng):
    return genes


@pytest.mark.parametrize("algorithm", ["annealing", "random-search", "deap-ga", "ga"])
@pytest.mark.parametrize("example", ["region", "shift"])
def test_a_default_touches_only_the_segments_that_it_fills_in_for(algorithm, example):
    problem = crossdock.read(f"example:{example}")
    operators = configure(problem, algorithm, {"mutation": nothing}).operators
    before = problem.genome.sample(500, rng := np.random.default_rng(1))
    Breeder(problem, operators).mutate(after := before.copy(), rng)
    changed = {part.kind for part, span in problem.genome if (before != after)[:, span].any()}
    assert changed == {"integers"}


def test_the_stored_options_make_the_same_run_without_the_leak():
    first = crossdock.solve("example:region", "annealing", evaluations=300, mutation="inversion")
    assert first.options["mutation"] == "inversion+random-reset"
    again = crossdock.solve("example:region", "annealing", evaluations=300, **first.options)
    assert (again.operators, again.solutions) == (first.operators, first.solutions)


def test_an_algorithm_that_gives_no_credit_leaves_improved_blank(tmp_path):
    (tmp_path / "climb.py").write_text(CLIMB)
    (tmp_path / "run.toml").write_text(
        'instances = ["example:terminal"]\nevaluations = 300\n'
        '[algorithms.climb]\nuse = "climb.py:Climb"\ncredits = [false, true]'
    )
    rows = crossdock.run(tmp_path / "run.toml", tmp_path / "out")
    silent, crediting = (
        crossdock.read_result(row["file"]) for row in crossdock.read_runs(tmp_path / "out")
    )
    assert rows[0]["cost"] == rows[1]["cost"]
    assert {row["improved"] for row in silent.operators} == {None}
    assert sum(row["improved"] for row in crediting.operators) > 0
    assert (
        (tmp_path / "out" / "tables" / "operators.csv").read_text().splitlines()[1].endswith(",,")
    )


CLIMB = """
import crossdock

class Climb(crossdock.Algorithm):
    name = "climb"
    credits: bool = False
    mutation: object = None

    def run(self, search):
        best = search.first_population(1)
        while True:
            genomes = best.repeat(9, axis=0)
            marks = search.breeder.mutate(genomes[1:], search.rng)
            scores = search.evaluate(genomes).scores
            if self.credits:
                search.breeder.credit(marks[scores[1:] < scores[0]])
            best = genomes[[scores.argmin()]]
"""
