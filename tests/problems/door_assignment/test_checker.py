import pytest

import crossdock
from helpers import CASES, plan, small_terminal

BEST = {"A": "In1", "B": "In2", "X": "Out1", "Y": "Out2"}


def check(rows, data=None):
    return crossdock.read(data or small_terminal()).check(rows)


def test_a_plan_worked_by_hand():
    solution = check(plan(**BEST))
    assert (solution.objectives, solution.violations) == ({"cost": 21}, [])
    assert [row["load"] for row in solution.details["door_loads"]] == [12, 5, 10, 7]
    assert solution.plan["assignments"][2] == {"site": "X", "side": "outbound", "door": "Out1"}


@pytest.mark.parametrize(("case", "cost"), [("small", 408076), ("medium", 899742)])
def test_reference_plans_cost_what_an_independent_checker_says(case, cost):
    stem = CASES / f"door-assignment-trucks-{case}"
    result = crossdock.evaluate(f"{stem}.json", f"{stem}.reference.json")
    assert (result.status, result.best.objectives["cost"]) == ("feasible", cost)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (plan(**BEST | {"B": "In1"}), ["door In1 holds 17 (A, B), over its capacity of 12"]),
        (plan(A="In1", X="Out1", Y="Out2"), ["origin B has no inbound door"]),
        (
            plan(**BEST | {"Y": "In2"}),
            ["Y is at the inbound door In2 but is no origin", "destination Y has no outbound door"],
        ),
        (
            {"assignments": plan(**BEST)["assignments"] + plan(A="In2")["assignments"]},
            ["origin A has several doors: In1, In2"],
        ),
    ],
)
def test_broken_rules_are_told_in_the_users_names(rows, expected):
    assert check(rows).violations == expected


def test_truck_rules():
    data, rows = small_terminal(), plan(**BEST)
    options = [("T", "A", "In1"), ("T", "B", "In2"), ("U", "X", "Out2")]
    data["truck_costs"] = [{"truck": t, "site": s, "door": d, "cost": 2} for t, s, d in options]
    for row, truck in zip(rows["assignments"], ["T", "T", "U", None], strict=True):
        row["truck"] = truck
    solution = check(rows, data)
    assert solution.breakdown == {"travel": 21, "inbound_trucks": 34, "outbound_trucks": 0}
    assert solution.violations == [
        "truck U has no cost for X at door Out1",
        "destination Y has no truck at door Out2",
        "truck T works at several doors: In1, In2",
    ]


@pytest.mark.parametrize(("capacity", "fits"), [(0.3, True), (0.2999999, False)])
def test_binary_noise_does_not_overfill_a_door(capacity, fits):
    data = small_terminal() | {
        "origins": [{"origin": "A", "volume": 0.1}, {"origin": "B", "volume": 0.2}]
    }
    data["doors"][0]["capacity"] = capacity
    problem, rows = crossdock.read(data), plan(**BEST | {"B": "In1"})
    assert problem.check(rows).feasible == fits
    assert (problem.measure(problem.encode(rows)).violation[0] == 0) == fits


def test_obstacles_name_the_site():
    data = small_terminal()
    data["flows"][0]["trips"] = 11
    result = crossdock.solve(data)
    assert (result.status, result.solutions, result.evaluations) == ("infeasible", [], 0)
    assert result.notes[0].startswith(
        "origin A has a volume of 13, but the largest inbound door holds 12"
    )
    assert result.notes[1].startswith("destination X has a volume of 11")
