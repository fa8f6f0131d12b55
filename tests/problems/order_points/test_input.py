import pytest

import crossdock
from crossdock.problems.instances import as_data

SMALL = crossdock.read("example:order-points-small-1")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda d: d["orders"].append({"order": "K9", "interarrival": 1, "backorder_cost": 1}),
            "orders, row 4: 'K9' has no lines",
        ),
        (lambda d: d["order_lines"][1].update(product="P22"), "row 2.*unknown product 'P22'"),
        (lambda d: d["order_lines"][1].update(order="K0"), "row 2.*unknown order 'K0'"),
        (lambda d: d["order_lines"].append(d["order_lines"][0]), "duplicate of row 1"),
        (lambda d: d["orders"][2].update(interarrival=0), "row 3, column interarrival.*above 0"),
        (lambda d: d["products"][0].update(max_load=0), "column max_load.*above 0"),
        (lambda d: d["products"][0].update(max_load=2.5), "column max_load.*whole"),
        (lambda d: d["settings"].update(warm_up=168), r"warm_up \(168\) leaves no time"),
        (lambda d: d["settings"].update(horizon=1e9), "limit is 5,000,000"),
        (lambda d: d["orders"][0].update(interarrival=1e-320), "limit is 5,000,000"),
        (lambda d: d.update(products=[]), "products: there are no rows"),
    ],
)
def test_bad_input_is_named(spoil, message):
    data = as_data(SMALL)
    spoil(data)
    with pytest.raises(crossdock.InputError, match=message):
        crossdock.read(data)


def test_a_plan_that_breaks_a_rule_is_not_simulated():
    points = {"P1": 0, "P2": 11, "P3": 10}
    plan = {"order_points": [{"product": p, "order_point": n} for p, n in points.items()]}
    result = crossdock.evaluate(SMALL, plan)
    assert (result.status, result.best.objectives) == ("infeasible", {})
    assert [violation.split()[1] for violation in result.best.violations] == ["P4", "P1", "P2"]


def test_the_generator_keeps_to_the_papers_ranges():
    instance = crossdock.generate("order-points", products=300, orders=200).instance
    for table, column, low, high in (
        ("products", "holding_cost", 0, 2),
        ("products", "truck_cost", 15, 25),
        ("products", "lead_time", 1, 3),
        ("products", "max_load", 6, 15),
        ("orders", "interarrival", 2, 4),
        ("orders", "backorder_cost", 2, 3),
    ):
        values = instance[table][column]
        assert low <= min(values) < low + 0.2
        assert high - 0.2 < max(values) <= high
