import numpy as np
import pytest
from hypothesis import example, given

import crossdock
from helpers import brute_force, random_terminal, seeds


def population(seed):
    problem = crossdock.read(random_terminal(seed))
    return problem, problem.genome.sample(20, np.random.default_rng(seed))


@given(seeds)
def test_the_compiled_cost_equals_the_checker(seed):
    problem, genomes = population(seed)
    for genes, objectives, violation in zip(genomes, *problem.costs(genomes), strict=True):
        solution = problem.check(problem.decode(genes))
        assert objectives[0] == pytest.approx(solution.objectives["cost"])
        assert (violation == 0) == solution.feasible


@given(seeds)
def test_a_plan_survives_encoding(seed):
    problem, genomes = population(seed)
    problem.repair(genomes)
    for genes in genomes[problem.costs(genomes).violation == 0]:
        again = problem.encode(problem.decode(genes))
        assert problem.measure(again).scores[0] <= problem.measure(genes).scores[0]
        assert (again[: problem.truck_span.start] == genes[: problem.truck_span.start]).all()


@given(seeds)
@example(1192)  # a stranded site at one of two doors with the same distances
def test_repair_never_adds_overload_and_leaves_feasible_plans_alone(seed):
    problem, genomes = population(seed)
    repaired = genomes.copy()
    problem.repair(repaired)

    def overload(genes):
        doors = problem.check(problem.decode(genes)).details["door_loads"]
        return sum(max(d["load"] - d["capacity"], 0) for d in doors if d["capacity"] is not None)

    for before, after in zip(genomes, repaired, strict=True):
        assert overload(after) <= overload(before) + 1e-9
    feasible = problem.measure(genomes).violation == 0
    assert (repaired[feasible] == genomes[feasible]).all()


@pytest.mark.parametrize("trucks", [0, 12])
def test_repair_mends_random_plans_of_a_tight_terminal(trucks):
    problem = crossdock.generate("door-assignment", slack=0.03, trucks=trucks)
    genomes = problem.genome.sample(100, np.random.default_rng(1))
    assert (problem.costs(genomes).violation > 0).all()
    problem.repair(genomes)
    assert (problem.costs(genomes).violation == 0).mean() > 0.9


@given(seeds)
def test_an_obstacle_means_that_there_is_no_plan(seed):
    problem = crossdock.read(random_terminal(seed, most_sites=2, most_doors=2, trucks=seed % 3))
    assert not problem.obstacles() or brute_force(problem) == np.inf
