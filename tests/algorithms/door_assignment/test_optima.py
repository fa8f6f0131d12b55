"""The exact methods against each other and against brute force, and `auto` against them."""

import math

import numpy as np
import pytest
from hypothesis import given, settings

import crossdock
from crossdock.algorithms.door_assignment.cp_sat.model import least_travel
from helpers import CASES, brute_force, cost, random_terminal, seeds, small_terminal


@given(seeds)
def test_cp_sat_equals_exhaustive_and_brute_force(seed):
    problem = crossdock.read(random_terminal(seed, most_sites=2, most_doors=2, trucks=seed % 4))
    optimum = brute_force(problem)
    for algorithm in ("cp-sat", "exhaustive"):
        result = crossdock.solve(problem, algorithm, seconds=60, workers=1)
        assert result.status == ("optimal" if optimum < math.inf else "infeasible")
        assert cost(result) == pytest.approx(optimum)


@given(seeds)
def test_cp_sat_equals_exhaustive_with_more_sites(seed):
    problem = crossdock.read(random_terminal(seed, most_sites=5, most_doors=3, trucks=0))
    exact, solved = (
        crossdock.solve(problem, name, seconds=60) for name in ("exhaustive", "cp-sat")
    )
    assert (solved.status, cost(solved)) == (exact.status, pytest.approx(cost(exact)))


@given(seeds)
def test_cp_sat_stays_right_where_sums_pass_32_bits(seed):
    data = random_terminal(seed, most_sites=3, most_doors=3, trucks=seed % 2 * 2)
    for table, column in [("distances", "distance"), ("truck_costs", "cost")]:
        for row in data[table]:
            row[column] = round(row[column] * 987_654_321)
    exact, solved = (crossdock.solve(data, name, seconds=60) for name in ("exhaustive", "cp-sat"))
    assert cost(solved) == pytest.approx(cost(exact), rel=1e-4)
    assert (solved.status == "infeasible") == (exact.status == "infeasible")


@given(seeds)
@settings(max_examples=25)
def test_the_search_alone_reaches_what_cp_sat_proves(seed):
    problem = crossdock.read(random_terminal(seed))
    proven = crossdock.solve(problem, "cp-sat", seconds=60, workers=1)
    found = crossdock.solve(problem, prove=False, evaluations=500_000, workers=1)
    assert cost(found) == pytest.approx(cost(proven))


@pytest.mark.parametrize(("case", "optimum"), [("small", 408076), ("medium", 899742)])
@pytest.mark.parametrize("workers", [1, 2])
def test_auto_reaches_the_proven_truck_cases(case, optimum, workers):
    path = CASES / f"door-assignment-trucks-{case}.json"
    result = crossdock.solve(path, evaluations=3_000_000, workers=workers)
    assert cost(result) == optimum
    assert result.evaluations <= 3_000_000


def test_auto_stops_once_it_has_proof():
    for instance in (small_terminal(), CASES / "door-assignment-trucks-small.json"):
        result = crossdock.solve(instance, seconds=600)
        assert (result.status, result.stopped, result.bound) == ("optimal", "proof", cost(result))


def three_that_do_not_fit_two_doors(volume):
    origins = [{"origin": name, "volume": volume} for name in "ABC"]
    return small_terminal() | {"origins": origins}


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat", "exhaustive", "ga"])
@pytest.mark.parametrize("volume", [7, math.sqrt(50)])
def test_a_search_that_finds_no_plan_is_followed_by_a_proof(algorithm, volume):
    result = crossdock.solve(three_that_do_not_fit_two_doors(volume), algorithm, evaluations=500)
    assert (result.status, result.solutions) == ("infeasible", [])


def test_only_a_proof_says_infeasible():
    result = crossdock.solve(three_that_do_not_fit_two_doors(7), "ga", callback=lambda _: True)
    assert (result.status, result.solutions) == ("unknown", [])
    assert "holds 14" in result.notes[1]


def test_cp_sat_claims_no_proof_that_rounding_may_have_spoilt():
    data = small_terminal()
    data["distances"][0]["distance"] = math.sqrt(2)
    result = crossdock.solve(data, "cp-sat")
    assert result.status == "feasible"
    assert result.bound <= cost(result) == pytest.approx(result.bound)


def test_the_least_travel_fills_the_nearest_doors_with_the_densest_freight():
    trips, volume = np.array([2, 10, 3]), np.array([4.0, 2, 0])
    least = least_travel(trips, volume, np.array([[1, 5], [7, 2]]), np.array([4.0, 6]))
    # From the first door, 3 + 10 + 1 trips fit at 1 and the last goes 5. The margin takes off 1.
    assert least.tolist() == [14 + 5 - 1, 15 * 2 - 1]
