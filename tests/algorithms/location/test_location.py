import math

import numpy as np
import pytest
from hypothesis import given

import crossdock
from crossdock.algorithms.core import Batch, Candidate, Run
from crossdock.algorithms.general.trajectory.annealing import Annealing
from crossdock.algorithms.location.annealing import LocationState, dock_sets_of
from crossdock.algorithms.location.cp_sat.model import LocationModel
from crossdock.algorithms.network.dock_sets import DockSet
from crossdock.evaluators import Budget, Gate, Meter, Stop
from faults import solved
from helpers import cost, search_on, seeds
from networks import best_location, case, random_network


@given(seeds)
def test_the_sum_of_the_moves_deltas_is_the_checkers_cost(seed):
    data = random_network(seed, "location", most_sites=9)
    data["settings"].update(max_open=None, budget=None)
    problem, rng = crossdock.read(data), np.random.default_rng(seed)
    if problem.obstacles():
        return
    state = LocationState(dock_sets_of(problem), search_on(problem), rng)
    every_dock = DockSet(frozenset(range(len(problem.network.docks))))
    hot, _ = state.load(Run(Candidate(problem.first_genomes(1, rng)[0], every_dock), 1.0, 0))
    state.anneal(Batch(2000, 2000, 3 * hot, hot / 3))
    if state.best_cost < math.inf:
        solution = problem.check(problem.decode(state.submit().plan))
        assert solution.violations == []
        assert state.best_cost == pytest.approx(
            solution.breakdown["legs"] + solution.breakdown["holding"]
        )


@pytest.mark.parametrize("seed", range(60))
def test_cp_sat_and_the_search_equal_brute_force(seed):
    problem = crossdock.read(random_network(seed, "location", most_sites=3, most_docks=2))
    expected, proven = best_location(problem), crossdock.solve(problem, "cp-sat", workers=1)
    assert proven.status == ("optimal" if expected < math.inf else "infeasible")
    for result in (proven, crossdock.solve(problem, prove=False, evaluations=100_000, workers=1)):
        assert cost(result) == pytest.approx(expected)


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat"])
def test_the_small_case_is_proven(algorithm):
    result = crossdock.solve(case("location-small"), algorithm, evaluations=10**9, workers=1)
    assert (result.status, cost(result)) == ("optimal", pytest.approx(21037.8993, abs=1e-4))


def test_the_papers_cooling_rules():
    problem = crossdock.read("example:location")

    def temperature(cooling, evaluations):
        gate = Gate(problem, Meter(Budget(evaluations=400)))
        gate.meter.evaluations = evaluations
        return Annealing(cooling=cooling)._temperature(410.0, 10.0, gate.meter)

    # With 400 to fall in 400 levels, the power is 1.
    assert [temperature("power", n) for n in (0, 99, 400)] == pytest.approx([409, 310, 10])
    assert temperature("logarithmic", 99) == pytest.approx(410 / math.log(100))


def test_no_model_is_built_after_the_time_is_up():
    problem = crossdock.read("example:region-docks")
    gate = Gate(problem, Meter(Budget(seconds=1e-9)))
    with gate.meter.clock.running(), pytest.raises(Stop):
        LocationModel(problem, gate.meter)


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat", "mousavi-sa", "ga"])
def test_a_pinned_site_gets_its_dock(algorithm):
    result = solved("location-with-pin", algorithm, problem="location")
    assert [row["dock"] for row in result.best.plan["assignments"]] == ["Far", "Near"]
    nearest = {"assignments": [{"site": site, "dock": "Near"} for site in ("ShopA", "ShopB")]}
    assert crossdock.evaluate(result._model, nearest).best.violations == [
        "retailer ShopA uses dock Near, but is pinned to Far"
    ]


def test_runs_too_short_to_balance_the_stock_still_give_a_plan_near_the_bound():
    problem = crossdock.generate("location", suppliers=1800, retailers=2200, docks=40)
    assert crossdock.solve(problem, evaluations=1_000_000, workers=1, prove=False).gap < 0.4
