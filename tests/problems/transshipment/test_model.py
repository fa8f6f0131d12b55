import numpy as np
import pytest
from hypothesis import given

import crossdock
from crossdock.problems.instances import as_data
from helpers import cost, seeds
from shippers import case, reference, tiny


def aiello():
    return as_data(crossdock.read("example:transshipment-aiello"))


@pytest.mark.parametrize(("name", "expected"), [("small", 3923.05), ("large", 66869.33)])
def test_reference_plans_cost_what_they_should(name, expected):
    result = crossdock.evaluate(case(name), reference(name))
    assert (result.status, cost(result)) == ("feasible", pytest.approx(expected, abs=0.005))


def test_the_papers_table_8():
    best = crossdock.evaluate(aiello(), reference("aiello")).best
    assert best.breakdown == pytest.approx({"fixed": 2000, "variable": 310.06})
    legs = [(leg["lanes"], leg["trucks"], leg["utilisation"]) for leg in best.details["legs"]]
    assert legs == [(4, 4, 0.7857), (2, 4, 0.7857)]


@given(seeds)
def test_the_compiled_cost_equals_the_checker_and_encoding_loses_nothing(seed):
    problem = crossdock.read(tiny(seed, most=40, clients=4))
    genomes = problem.genome.sample(6, np.random.default_rng(seed))
    problem.repair(genomes[:3])
    costs = problem.measure(genomes)
    for genes, objectives, violation in zip(genomes, *costs, strict=True):
        solution = problem.check(problem.decode(genes))
        assert solution.objectives["cost"] == pytest.approx(objectives[0])
        assert solution.feasible == (violation == 0)
        assert problem.decode(problem.encode(solution.plan)) == solution.plan
    assert (costs.violation[:3] == 0).tolist() == [not problem.obstacles()] * 3


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"quantity": 29}, "client C1 gets 29 of P1, and asks for 30"),
        ({"quantity": 29.5}, "is 29.5, which is not a whole amount"),
        ({"dock": None}, "goes direct, but the strategy is cross-dock"),
        ({"supplier": "S2"}, "supplier S2 sends 30 of P1, and has 0"),
    ],
)
def test_broken_rules_are_named(change, expected):
    plan = crossdock.evaluate(aiello(), reference("aiello")).best.plan
    plan["shipments"][0] |= change
    result = crossdock.evaluate(aiello(), plan)
    assert result.status == "infeasible"
    assert any(expected in violation for violation in result.best.violations)


def test_a_lane_that_is_not_listed_does_not_exist():
    data = aiello()
    del data["lanes"][0]
    violations = crossdock.evaluate(data, reference("aiello")).best.violations
    assert violations[0] == "the shipment of P1 from S1 to C1 needs a lane from S1 to CD1"
    assert crossdock.solve(data).notes[0] == (
        "client C1 is short of all its 30 of P1: no lanes bring it there under the strategy "
        "cross-dock."
    )


def test_a_shortage_is_told_by_product_and_client():
    data = aiello()
    data["supply"][0]["available"] = 65.5
    result = crossdock.solve(data)
    assert (result.status, result.notes) == (
        "infeasible",
        ["product P1 is short by 5: the demand of C1 and C2 is 70, and only 65 can reach them, "
         "from S1."],
    )  # fmt: skip


def test_a_shortage_that_only_some_lanes_cause():
    data = aiello()
    data["supply"].append({"supplier": "S2", "product": "P1", "available": 1000})
    data["supply"][0]["available"] = 22
    data["lanes"] = [row for row in data["lanes"] if (row["from"], row["to"]) != ("S2", "C1")]
    notes = crossdock.solve(crossdock.read(data, settings={"strategy": "direct"})).notes
    assert "P1 is short by 8: the demand of C1 is 30, and only 22 can reach it" in notes[-1]


@pytest.mark.parametrize(
    ("table", "change", "expected"),
    [
        ("demand", {"std": -1}, "table demand, row 1, column std: -1 is negative"),
        ("demand", {"quantity": 1.5}, "not a whole number"),
        ("demand", {"product": "P9"}, "column product: unknown product 'P9'"),
        ("lanes", {"to": "CD2"}, "column to: unknown supplier, dock or client 'CD2'"),
        ("settings", {"truck_capacity": 0}, "truck_capacity: 0 is not above 0"),
        ("settings", {"strategy": "drect"}, "nearest is 'direct'"),
    ],
)
def test_bad_input(table, change, expected):
    data = aiello()
    (data[table] if table == "settings" else data[table][0]).update(change)
    with pytest.raises(crossdock.InputError, match=expected):
        crossdock.read(data)


def test_a_dock_may_not_share_a_name():
    data = aiello()
    data["docks"].append({"dock": "S1"})
    with pytest.raises(crossdock.InputError, match="'S1' is also a supplier or a client"):
        crossdock.read(data)


def test_a_lane_that_no_goods_can_take_is_pointed_out():
    data = aiello()
    data["lanes"].append({"from": "C1", "to": "CD1", "distance": 1, "truck_cost": 1})
    with pytest.warns(crossdock.InputWarning, match="row 15: the lane from C1 to CD1 is ignored"):
        crossdock.read(data)
