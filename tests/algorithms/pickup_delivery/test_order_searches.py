import math

import numpy as np
import pytest
from hypothesis import given, settings
from orders import brute_force, random_orders

import crossdock
from crossdock.algorithms.core import Batch, Candidate, Run
from crossdock.algorithms.pickup_delivery.annealing import PickupDeliveryState, Prepared
from helpers import cost, search_on, seeds
from networks import case

pytestmark = pytest.mark.filterwarnings("ignore::crossdock.InputWarning")


@settings(max_examples=200)
@given(seeds)
def test_every_step_keeps_the_checkers_verdict(seed):
    problem, rng = crossdock.read(random_orders(seed, 8)), np.random.default_rng(seed)
    if problem.obstacles():
        return
    state = PickupDeliveryState(Prepared(problem), search_on(problem), rng)
    state.load(Run(Candidate(problem.first_genomes(1, rng)[0]), 1.0, 0))
    for _ in range(8):
        state.routes.weights[:] = rng.choice([0.01, 1, 100], 3)
        state.anneal(Batch(10, 10, 10.0, 10.0))
        solution = problem.check(problem.decode(state.present_genes()))
        faults, (totals,) = "\n".join(solution.violations), state.routes.totals
        if not (problem.arrays.tours.has_gaps or problem.arrays.slots < 2 * len(problem.requests)):
            assert totals["cost"] == pytest.approx(solution.breakdown["legs"])
            assert (totals["overload"] > 0) == ("capacity" in faults)
            assert (totals["overtime"] + state.dock.totals["late"][0] > 0) == ("closes" in faults)
    if state.best_cost < problem.arrays.tours.no_link:
        assert state.submit().score == pytest.approx(state.best_cost)


@pytest.mark.parametrize("seed", range(40))
def test_cp_sat_and_the_searches_equal_brute_force(seed):
    data = random_orders(seed, 3)
    problem = crossdock.read(data | {"fleet": data["fleet"][: 1 + (len(data["requests"]) < 3)]})
    expected, proven = brute_force(problem), crossdock.solve(problem, "cp-sat", workers=1)
    assert proven.status == ("optimal" if expected < math.inf else "infeasible")
    assert cost(proven) == pytest.approx(expected)
    for algorithm, options in (("auto", {"prove": False}), ("lns", {})):
        found = crossdock.solve(problem, algorithm, evaluations=5000, workers=1, **options)
        assert cost(found) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(40, 70))
def test_the_search_alone_reaches_what_cp_sat_proves(seed):
    problem = crossdock.read(random_orders(seed, 6))
    found = crossdock.solve(problem, prove=False, evaluations=30_000, workers=1)
    assert cost(found) == pytest.approx(cost(crossdock.solve(problem, "cp-sat", workers=1)))


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat"])
def test_the_small_case_is_proven(algorithm):
    result = crossdock.solve(case("pickup-delivery-small"), algorithm, evaluations=10**6, workers=1)
    assert (result.status, cost(result)) == ("optimal", pytest.approx(383.4783, abs=1e-4))


@pytest.mark.parametrize("algorithm", ["pyvrp", "ortools-routing"])
def test_a_library_comes_near_and_says_what_was_fixed(algorithm):
    problem = crossdock.generate("pickup-delivery", requests=15)
    result = crossdock.solve(problem, algorithm, evaluations=300, workers=1)
    assert "the pickups were fixed first" in result.notes[0]
    assert cost(result) < 1.25 * cost(crossdock.solve(problem, evaluations=50_000, workers=1))


@pytest.mark.parametrize("algorithm", ["pyvrp", "ortools-routing"])
@pytest.mark.parametrize("seed", range(12))
def test_a_library_never_beats_a_proof(algorithm, seed):
    problem = crossdock.read(random_orders(seed, 5))
    found = crossdock.solve(problem, algorithm, evaluations=60, workers=1)
    assert cost(found) >= cost(crossdock.solve(problem, "cp-sat", workers=1)) - 1e-6
