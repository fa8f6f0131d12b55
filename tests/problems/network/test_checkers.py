import numpy as np
import pytest
from hypothesis import given

import crossdock
from helpers import CASES, seeds
from networks import case, random_network

NAMES = [
    "location-small",
    "location-large",
    "routing-small",
    "routing-small-horizon",
    "routing-large",
    "routing-windows",
]


@pytest.mark.parametrize("name", NAMES)
def test_the_references_cost_what_another_checker_found(name):
    result = crossdock.evaluate(case(name), CASES / f"{name}.reference.json")
    assert result.status == "feasible"
    expected = case(f"{name}.reference")["solutions"][0]["objectives"]
    assert result.best.objectives == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("name", ["location", "routing"])
@given(seeds)
def test_the_compiled_cost_equals_the_checker(name, seed):
    problem, rng = crossdock.read(random_network(seed, name)), np.random.default_rng(seed)
    genomes = np.vstack([problem.genome.sample(8, rng), problem.first_genomes(4, rng)])
    repaired = genomes.copy()
    problem.repair(repaired)
    is_feasible = problem.measure(genomes).violation == 0
    assert (repaired[is_feasible] == genomes[is_feasible]).all()
    for genes in np.vstack([genomes, repaired]):
        solution = problem.check(problem.decode(genes))
        for costs in (problem.measure(genes), problem.measure(problem.encode(solution.plan))):
            assert solution.feasible == (costs.violation[0] == 0)
            assert not solution.feasible or solution.objectives["cost"] == pytest.approx(
                costs.scores[0]
            )


@pytest.mark.parametrize("name", ["location", "routing"])
@pytest.mark.parametrize(
    "options",
    [{"generator": "paper", "size": n} for n in (1, 4, 8, 9, 18)] + [{}, {"suppliers": 0}],
)
@pytest.mark.parametrize("seed", range(3))
def test_generated_networks_have_a_plan(name, options, seed):
    problem = crossdock.generate(name, seed=seed, **options)
    effort = 3000 if name == "routing" else 300_000
    assert crossdock.solve(problem, evaluations=effort, prove=False, workers=1).status == "feasible"


def test_great_circles_are_in_kilometres():
    """Paris to New York is about 5,837 km."""
    data = {
        "docks": [{"dock": "Paris", "latitude": 48.8566, "longitude": 2.3522}],
        "retailers": [
            {"retailer": "New York", "quantity": 1, "latitude": 40.7128, "longitude": -74.006}
        ],
    }
    result = crossdock.solve(crossdock.read(data, problem="location"))
    assert (result.status, result.best.objectives["cost"]) == (
        "optimal",
        pytest.approx(5837, abs=1),
    )


def test_pickups_arrive_together_and_deliveries_leave_after_the_dock_time():
    name = "routing-small-horizon"
    routes = crossdock.evaluate(case(name), CASES / f"{name}.reference.json").best.details["routes"]
    (gathered,) = {row["arrives"] for row in routes if row["side"] == "pickup"}
    assert min(row["leaves"] for row in routes) == 0
    assert [row["leaves"] for row in routes if row["side"] == "delivery"] == pytest.approx(
        [gathered + 20] * 3
    )


def test_each_broken_rule_of_routing_is_named():
    data, plan = (
        case("routing-small-horizon"),
        case("routing-small-horizon.reference")["solutions"][0]["plan"],
    )
    data["settings"].update(horizon=300, max_open=2)
    data["docks"][2]["throughput"] = 90
    data["suppliers"][0]["dock"] = "X1"
    data["fleet"][2].update(count=1, capacity=30, max_time=90, dock="X1")
    plan["stops"].pop(0)
    text = "\n".join(crossdock.evaluate(data, plan).best.violations)
    for part in (
        "route 9 is from dock X2, but S1 is pinned to X1",
        "route 143 carries 34, over its capacity of 30",
        "route 175 is from dock X2, but delivery-van is pinned to X1",
        "over its max_time of 90",
        "supplier S4 is served 0 times",
        "dock X3 receives 91, over its throughput of 90",
        "3 docks are open (X1, X2, X3), but max_open is 2",
        "vehicle delivery-van has 2 routes, but its count is 1",
        "dock X1 delivers 34, but picks up 23",
        "over the horizon of 300",
    ):
        assert part in text
