"""Whole numbers are compared exactly, however large. Fractions may pass a limit by binary noise."""

import json

import numpy as np
import pytest

import crossdock
from faults import SEARCH, solved, tables
from helpers import cost, small_terminal

HUGE = 10**14


@pytest.mark.parametrize("algorithm", ["auto", "cp-sat", "ga"])
def test_two_units_too_many_in_a_huge_fleet(algorithm):
    assert solved(SEARCH / "overload.json", algorithm).status == "infeasible"
    data = json.loads((SEARCH / "overload.json").read_text())
    data["fleet"][0]["capacity"] += 2
    assert solved(data, algorithm).best.feasible


def doors(parts, limit):
    data = small_terminal()
    data["doors"] = [data["doors"][0] | {"capacity": limit}, {"door": "Out1", "side": "outbound"}]
    return data | {
        "origins": [{"origin": o, "volume": v} for o, v in zip("AB", parts, strict=True)]
    }


def network(problem, column, limit_of):
    def make(parts, limit):
        sites = [
            {"retailer": n, "x": 0, "y": 0, "quantity": 1, column: p} for n, p in enumerate(parts)
        ]
        data = {"problem": problem, "retailers": sites, "docks": [{"dock": "D", "x": 0, "y": 0}]}
        data["fleet"] = [{"vehicle": "V", "capacity": 2, "count": 1}]
        data[limit_of[0]][0][limit_of[1]] = limit
        return data

    return make


@pytest.mark.parametrize(
    "make",
    [
        doors,
        network("location", "quantity", ("docks", "throughput")),
        network("routing", "quantity", ("fleet", "capacity")),
        network("routing", "service_time", ("fleet", "max_time")),
    ],
)
@pytest.mark.parametrize(
    ("parts", "limit", "fits"),
    [((HUGE, HUGE), 2 * HUGE, True), ((HUGE, HUGE + 1), 2 * HUGE, False), ((0.1, 0.2), 0.3, True)],
)
def test_each_kind_of_limit(make, parts, limit, fits):
    problem = crossdock.read(make(parts, limit))
    genomes = problem.first_genomes(1, np.random.default_rng(1))
    assert problem.check(problem.decode(genomes[0])).feasible == fits
    assert (problem.measure(genomes).violation[0] == 0) == fits


def test_one_unit_over_a_huge_truck_takes_another():
    data = tables("study-small-orders") | {
        "settings": {"truck_capacity": HUGE, "strategy": "direct"}
    }
    data["products"][0]["rate"], data["supply"][0]["available"] = 0, 2 * HUGE
    for quantity, trucks in ((HUGE, 1), (HUGE + 1, 2)):
        data["demand"] = [{"client": "A", "product": "P", "quantity": quantity}]
        assert cost(solved(data, "annealing")) == 300 * trucks
