"""Instances on which a search must pass through broken plans."""

import json

import numpy as np
import pytest

import crossdock
from faults import SEARCH
from helpers import cost
from networks import case, full_fleet


def solve(source, algorithm="auto", evaluations=200_000, **options):
    return crossdock.solve(source, algorithm, evaluations=evaluations, workers=1, **options)


@pytest.mark.parametrize(
    ("name", "most"), [("full-fleet", 1962), ("closed-legs-1e9", 300), ("no-site-alone", 300)]
)
def test_the_known_plans_are_matched(name, most):
    assert cost(solve(SEARCH / f"{name}.json", prove=False)) <= most


@pytest.mark.parametrize("seed", range(3))
def test_an_exactly_full_fleet_gets_a_plan(seed):
    assert solve(full_fleet(seed)).status == "feasible"


@pytest.mark.parametrize("mark", [9999, 999_999, 1e15])
def test_a_huge_number_does_as_well_as_a_missing_link(mark):
    rng, data = np.random.default_rng(3), json.loads((SEARCH / "full-fleet.json").read_text())
    places = [row | {"name": next(iter(row.values()))} for row in data["docks"] + data["retailers"]]
    legs = [
        {"from": a["name"], "to": b["name"]}
        | {
            "distance": round(np.hypot(a["x"] - b["x"], a["y"] - b["y"]))
            if rng.random() < 0.7
            else mark
        }
        for n, a in enumerate(places)
        for b in places[:n]
    ]
    data["docks"], data["fleet"][0]["count"] = [{"dock": "D0"}], None
    data["retailers"] = [{"retailer": row["name"], "quantity": 100} for row in places[1:]]
    marked = cost(solve(data | {"distances": legs}))
    left_out = cost(solve(data | {"distances": [leg for leg in legs if leg["distance"] < mark]}))
    assert marked == pytest.approx(left_out, rel=0.015)


def test_the_search_alone_finds_the_optimum_with_windows():
    assert cost(solve(case("routing-windows"), prove=False)) == pytest.approx(396.5251, abs=1e-4)


@pytest.mark.parametrize("algorithm", ["lns", "savings", "ortools-routing", "pyvrp", "mousavi-sa"])
def test_each_method_keeps_windows_and_weights_and_minds_rates(algorithm):
    problem = crossdock.generate("routing", "day", suppliers=0, retailers=9, docks=1)
    best = crossdock.solve(problem, "cp-sat", workers=1)
    found = cost(solve(problem, algorithm, 200 if algorithm == "ortools-routing" else 2000))
    within = {"savings": 0.3, "mousavi-sa": 0.3, "pyvrp": 0.05}.get(algorithm, 1e-9)
    assert (best.status, found) == ("optimal", pytest.approx(cost(best), rel=within))
