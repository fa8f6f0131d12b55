"""Parts that are defined outside the package."""

import statistics

import pytest

import crossdock
from crossdock.algorithms import ALGORITHMS
from crossdock.algorithms.operators import OPERATORS
from crossdock.problems import PROBLEMS
from helpers import OUTSIDE, cost
from outside import PALLETS, Guess, Pallets, Unloading, better_half, halves, jump

# Shortest first, with the helpers on the 4 and the 9: trucks end at 1, 3, 5, 9.5 and 16.5.
UNLOADING_OPTIMUM = 35


@pytest.mark.parametrize("algorithm", ["ga", "deap-ga", "deap-mu-plus-lambda", "annealing"])
def test_a_new_operator_on_a_new_problem(algorithm):
    operators = {"mutation": jump}
    if algorithm != "annealing":
        operators |= {"crossover": halves, "selection": better_half}
    results = [
        crossdock.solve(Unloading(), algorithm, evaluations=4000, seed=seed, **operators)
        for seed in range(5)
    ]
    assert statistics.median(map(cost, results)) == UNLOADING_OPTIMUM
    for result in results:
        assert next(row for row in result.operators if row["operator"] == "jump")["improved"] > 0


def test_auto_proves_a_small_new_problem_and_anneals_a_large_one():
    result = crossdock.solve(Unloading(), seconds=600)
    assert (result.status, cost(result)) == ("optimal", UNLOADING_OPTIMUM)
    result = crossdock.solve(Unloading(tuple(range(9, 0, -1)), helpers=0), evaluations=8000)
    assert (result.status, cost(result)) == ("feasible", 165)


@pytest.mark.parametrize("algorithm", [Guess, Guess(batch=7), f"{OUTSIDE}:Guess"])
def test_a_new_algorithm(algorithm):
    result = crossdock.solve(crossdock.read(PALLETS, problem=Pallets), algorithm, evaluations=300)
    assert (result.algorithm, result.evaluations, cost(result)) == ("guess", 300, -20)


def test_registered_parts_go_by_name(monkeypatch, request):
    for registry in (PROBLEMS, OPERATORS["mutation"]):
        monkeypatch.setattr(registry, "_items", dict(registry._items))
    request.addfinalizer(lambda: ALGORITHMS.registered.clear())
    for part in (Pallets, jump, Guess):
        crossdock.register(part)
    data = {"problem": "pallets", **PALLETS}
    assert cost(crossdock.solve(data, "guess", evaluations=300)) == -20
    assert crossdock.solve(data, "ga", mutation="jump", evaluations=9).options["mutation"] == "jump"


def test_the_checker_overrules_a_wrong_fast_cost():
    class Lenient(Unloading):
        def costs(self, genomes):
            objectives, violation = super().costs(genomes)
            return crossdock.Costs(objectives, 0 * violation)

    result = crossdock.solve(Lenient((1, 2), helpers=0), "exhaustive")
    assert (result.status, result.solutions) == ("unknown", [])


@pytest.mark.parametrize(
    ("scale", "violation", "status", "words"),
    [
        (1, None, "optimal", None),
        (2, None, "feasible", "`costs` says -40, but `check` says -20"),
        (1, 0, "unknown", "that it keeps every rule, but `check` says: too heavy"),
        (1, 1, "feasible", "that it breaks a rule, but `check` accepts it"),
    ],
)
def test_costs_that_disagree_with_the_checker_are_said(scale, violation, status, words):
    class Hasty(Pallets):
        def costs(self, genomes):
            objectives, broken = super().costs(genomes)
            return crossdock.Costs(
                scale * objectives, broken if violation is None else 0 * broken + violation
            )

    result = crossdock.solve(crossdock.read(PALLETS, problem=Hasty))
    assert result.status == status
    assert [words in note for note in result.notes if "disagree" in note] == [True] * bool(words)
