"""pymoo and DEAP really run, under our budget or in a user's own loop."""

import copy
import pickle
import random

import numpy as np
import pytest
from deap import algorithms, tools
from pymoo.algorithms.soo.nonconvex.brkga import BRKGA
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.es import ES
from pymoo.algorithms.soo.nonconvex.g3pcx import G3PCX
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.optimize import minimize

import crossdock
from helpers import cost
from outside import Unloading, jump

PROBLEM = crossdock.read("example:terminal")


@pytest.mark.parametrize(
    ("name", "owner", "step"),
    [
        ("ga", GA, "_advance"),
        ("vaisi-ga", GA, "_advance"),
        ("de", DE, "_advance"),
        ("pso", PSO, "_advance"),
        ("brkga", BRKGA, "_advance"),
        ("deap-ga", algorithms, "eaSimple"),
        ("deap-mu-plus-lambda", algorithms, "eaMuPlusLambda"),
    ],
)
def test_the_library_runs_each_generation(name, owner, step, monkeypatch):
    calls, original = [], getattr(owner, step)
    monkeypatch.setattr(owner, step, lambda *a, **k: calls.append(1) or original(*a, **k))
    result = crossdock.solve(PROBLEM, name, generations=4)
    assert (len(calls), result.stopped) == (4, "generations")


@pytest.mark.parametrize(
    "name",
    [
        "ga",
        "vaisi-ga",
        "deap-ga",
        "deap-mu-plus-lambda",
        "de",
        "pso",
        "brkga",
        "annealing",
        "random-search",
    ],
)
def test_a_search_beats_blind_sampling(name):
    genomes = PROBLEM.genome.sample(4000, np.random.default_rng(1))
    PROBLEM.repair(genomes)
    assert (
        cost(crossdock.solve(PROBLEM, name, evaluations=4000)) < PROBLEM.costs(genomes).scores.min()
    )


def test_vaisi_ga_makes_its_shares_of_children():
    options = {"population": 40, "crossover_share": 0.5, "mutation_share": 0.1, "generations": 3}
    result = crossdock.solve(
        PROBLEM, "vaisi-ga", mutation="swap", eliminate_duplicates=False, **options
    )
    tried = {row["role"]: row["tried"] for row in result.operators}
    assert (tried["crossover"], tried["mutation"], result.evaluations) == (60, 12, 40 + 72)


@pytest.mark.parametrize(("elite", "expected"), [(3, [1, 2, 3]), (1, [1, 7, 8]), (0, [1, 7, 8])])
def test_only_elite_parents_compete_with_children(elite, expected):
    from pymoo.core.population import Population

    from crossdock.algorithms.libraries.pymoo.mating import EliteSurvival

    merged = Population.new(F=np.array([[3.0], [1], [2], [8], [7]]))
    survivors = EliteSurvival(elite).do(crossdock.as_pymoo(PROBLEM), merged, n_survive=3)
    assert sorted(survivors.get("f")) == expected


@pytest.mark.parametrize("make", [GA, ES, G3PCX, CMAES, NelderMead, PatternSearch])
@pytest.mark.parametrize("warm", [False, True])
def test_any_pymoo_object_keeps_to_the_budget_and_repeats(make, warm):
    algorithm, start = make(), crossdock.solve(PROBLEM, "ga", evaluations=9) if warm else None
    first, again = (
        crossdock.solve(PROBLEM, algorithm, evaluations=310, start=start) for _ in range(2)
    )
    assert first.best.feasible
    assert first.evaluations <= 310
    # pymoo's pattern search makes an unseeded generator of its own.
    assert first.solutions == again.solutions or make is PatternSearch
    assert algorithm.problem is None


@pytest.mark.parametrize("problem", [PROBLEM, Unloading()], ids=["doors", "permutation"])
def test_as_pymoo_in_the_users_own_minimize(problem):
    adapted = crossdock.as_pymoo(problem)
    for algorithm in (GA(pop_size=30), GA(pop_size=30, **adapted.operators(mutation=jump))):
        result = minimize(adapted, algorithm, ("n_gen", 60), seed=1)
        solution = adapted.solution(result.X)
        assert solution.feasible
        assert solution.objectives["cost"] == result.F[0]


@pytest.mark.parametrize("problem", [PROBLEM, Unloading()], ids=["doors", "permutation"])
def test_as_deap_in_the_users_own_loop_repeats_under_random_seed(problem):
    toolbox = crossdock.as_deap(problem, mutation=jump, size=3)

    def evolve():
        random.seed(1)
        fame = tools.HallOfFame(1)
        algorithms.eaSimple(toolbox.population(n=20), toolbox, 0.5, 0.5, 9, None, fame, False)
        return fame[0]

    best = evolve()
    assert best == evolve()
    assert toolbox.solution(best).feasible
    assert best.fitness.values == (toolbox.solution(best).objectives["cost"],)


def test_deaps_own_operators_are_safe_on_our_individuals():
    toolbox = crossdock.as_deap(PROBLEM)
    parents = toolbox.population(n=2)
    born = tools.cxTwoPoint(*map(toolbox.clone, parents))
    assert (np.sort(born, axis=0) == np.sort(parents, axis=0)).all()
    parents[0].fitness.values = toolbox.evaluate(parents[0])
    for twin in (pickle.loads(pickle.dumps(parents[0])), copy.deepcopy(parents[0])):
        assert (type(twin), twin, twin.fitness) == (
            type(parents[0]),
            parents[0],
            parents[0].fitness,
        )


def test_the_global_generators_are_left_as_they_were():
    def draws(solving):
        random.seed(5)
        np.random.seed(5)
        if solving:
            crossdock.solve(PROBLEM, "deap-ga", evaluations=100)
        return random.random(), np.random.random()

    assert draws(True) == draws(False)
