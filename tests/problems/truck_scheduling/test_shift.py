"""The rules of a working shift, in the checker, the compiled cost and the simulator."""

import re

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from shift_events import ShiftEvents
from shifts import MEASURES, case, random_shift, reference

import crossdock
from crossdock.problems.noisy import scenarios
from helpers import seeds

REFERENCES = [(name, one) for name in ("small", "night", "day") for one in reference(name)]
EVERY_MEASURE = {"objectives": "+".join(MEASURES)}


@pytest.mark.parametrize(("name", "known"), REFERENCES)
def test_the_checker_and_the_genome_give_the_references_values(name, known):
    problem = crossdock.read(case(name), settings=EVERY_MEASURE)
    solution = crossdock.evaluate(problem, known["plan"]).best
    assert (solution.violations, solution.objectives) == ([], pytest.approx(known["objectives"]))
    costs = problem.costs(problem.encode(solution.plan)[None])
    assert costs.violation == 0
    assert (costs.objectives[0] <= np.array([*solution.objectives.values()]) + 1e-6).all()


@settings(max_examples=300)
@given(seeds, strategies.sampled_from(["yes", "no"]))
def test_the_compiled_cost_equals_the_checker(seed, holding):
    problem = crossdock.read(random_shift(seed), settings={"holding": holding})
    rng = np.random.default_rng(seed)
    genomes = np.vstack([problem.genome.sample(3, rng), problem.first_genomes(2, rng)])
    for genes, point, violation in zip(genomes, *problem.costs(genomes), strict=True):
        solution = problem.check(problem.decode(genes))
        assert solution.feasible == (violation == 0), solution.violations
        if solution.feasible:
            assert list(solution.objectives.values()) == pytest.approx(point, abs=1e-4)


@settings(max_examples=200)
@given(seeds)
def test_with_no_noise_the_simulator_equals_the_checker(seed):
    problem = crossdock.read(random_shift(seed), settings=EVERY_MEASURE)
    for genes in problem.first_genomes(3, np.random.default_rng(seed)):
        solution = problem.check(problem.decode(genes))
        if solution.feasible:
            simulated = problem.observe(solution.plan, scenarios(seed, "test", [0]))[0, :4]
            assert simulated == pytest.approx([*solution.objectives.values()], abs=1e-3)


@pytest.mark.parametrize(("name", "known"), REFERENCES)
def test_the_simulator_agrees_with_the_references(name, known):
    result = crossdock.evaluate(case(name), known["plan"], replications=10_000)
    for row in result.best.details["simulation"]:
        expected = known["expected"][row["measure"]]
        assert row["mean"] == pytest.approx(expected, abs=2 * row["half_width"])


def test_the_simulator_agrees_with_a_simpy_model():
    problem = crossdock.read(case("night"), settings={"objectives": "service_time+lateness"})
    plan = crossdock.evaluate(problem, reference("night")[0]["plan"]).best.plan
    model = ShiftEvents(problem, plan)
    theirs = np.array([model.replicate(seed) for seed in range(400)])
    ours = problem.observe(plan, scenarios(1, "test", np.arange(10_000)))[:, :2]
    assert (np.abs(theirs.mean(axis=0) - ours.mean(axis=0)) < 3.5 * ours.std(axis=0) / 20).all()
    assert theirs.std(axis=0) == pytest.approx(ours.std(axis=0), rel=0.15)


def test_the_chance_of_being_late_has_its_closed_form():
    """It ends 20 minutes after it comes, so it is late if it is one deviation behind."""
    truck = {"truck": "A", "side": "inbound", "arrival": 100, "arrival_std": 10, "due": 130}
    data = {
        "problem": "truck-scheduling",
        "settings": {"unload_time": 1, "load_time": 1},
        "doors": [{"door": "D", "side": "both"}],
        "trucks": [truck | {"extra_time": 20}],
        "cargo": [],
    }
    plan = {"schedule": [{"truck": "A", "door": "D", "start": 100}]}
    details = crossdock.evaluate(data, plan, replications=40_000).best.details
    assert details["chance_of_being_late"][0]["chance"] == pytest.approx(0.1587, abs=0.006)


def tiny(trucks=(), doors=(), closures=(), **settings):
    """A feeds X, which is due at 30. Each needs 10 minutes of one forklift."""
    changes = dict(trucks) | dict(doors)
    rows = {
        "doors": [{"door": "In", "side": "inbound"}, {"door": "Out", "side": "outbound"}],
        "trucks": [
            {"truck": "A", "side": "inbound", "arrival": 0},
            {"truck": "B", "side": "inbound", "arrival": 0, "extra_time": 10},
            {"truck": "X", "side": "outbound", "arrival": 0, "due": 30},
        ],
    }
    return {
        "problem": "truck-scheduling",
        "settings": {"unload_time": 1, "load_time": 1} | settings,
        **{n: [row | changes.get(row[n[:-1]], {}) for row in some] for n, some in rows.items()},
        "cargo": [{"from": "A", "to": "X", "pallets": 5}],
        "travel": [{"from": "Out", "to": "In", "minutes": 1}],
        "closures": [dict(zip(("door", "from", "until"), row, strict=True)) for row in closures],
    }


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            tiny({"X": {"needs": "reefer"}}),
            "X starts at 0 at door Out, which does not offer reefer",
        ),
        (tiny(changeover=2), "B starts at 10 at door In, before the changeover after A ends at 12"),
        (tiny(closures=[("Out", 5, 8)]), "X .* stays until 20, but the door is closed from 5"),
        (tiny(forklifts=1), "from 10 until 20, trucks B and X need up to 2 forklifts"),
        (tiny(now=5, trucks={"A": {"start": 0}}), "X starts at 0 .* before now, 5"),
        (tiny({"B": {"start": 12}}), "B starts at 10, but is pinned to 12"),
        (tiny({"B": {"forklifts": 2}}, max_forklifts=2), "B has 1 forklift, but is pinned to 2"),
        (tiny({"B": {"door": "Out"}}), "B is at door In, but is pinned to Out"),
        (
            tiny({"X": {"start": 0, "end": 8}}),
            "X is pinned to end at 8, before its handling begins",
        ),
    ],
)
def test_each_broken_rule_is_named(data, words):
    rows = [("A", "In", 0), ("B", "In", 10), ("X", "Out", 0)]
    plan = {"schedule": [dict(zip(("truck", "door", "start"), row, strict=True)) for row in rows]}
    assert crossdock.evaluate(tiny(), plan).status == "feasible"
    (violation,) = crossdock.evaluate(data, plan).best.violations
    assert re.search(words, violation)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (tiny({"X": {"needs": "reefer"}}), "X needs reefer, which no outbound door offers"),
        (tiny({"A": {"door": "Out"}}), "A is inbound, but is pinned to the outbound door Out"),
        (tiny({"A": {"start": 0}, "B": {"start": 5}}), "B is pinned to start at door In at 5"),
        (tiny({"A": {"start": 0}}, closures=[("In", 5, 9)]), "In has a closure from 5 until 9"),
        (tiny({"A": {"end": 20}}), "A has a pinned end but no pinned start"),
        (tiny({"A": {"forklifts": 2}}), "A is pinned to 2 forklifts, but max_forklifts is 1"),
        (
            tiny({"B": {"start": 5}, "X": {"start": 0, "end": 18}}),
            "no plan keeps the pins of truck B from 5 and truck X from 0 until 18",
        ),
    ],
)
def test_a_shift_with_no_plan_is_explained(data, words):
    result = crossdock.solve(data, evaluations=2000, workers=1)
    assert (result.status, result.solutions) == ("infeasible", [])
    assert words in result.notes[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (tiny(closures=[("In", 9, 5)]), "closure of In ends at 5, before it begins at 9"),
        (tiny(forklifts=2, max_forklifts=3), r"max_forklifts \(3\) is above forklifts \(2\)"),
        (tiny(objectives="lateness+speed"), "speed"),
    ],
)
def test_bad_input_is_refused(data, words):
    with pytest.raises(crossdock.InputError, match=words):
        crossdock.read(data)


def test_a_truck_that_must_be_late_is_named_with_what_it_waits_for():
    with pytest.warns(crossdock.InputWarning, match="X by at least 5 minutes .*cargo from A"):
        result = crossdock.solve(tiny({"X": {"due": 15}}), evaluations=2000, workers=1)
    late = {"truck": "X", "due": 15, "end": 20, "minutes_late": 5, "waits_for": "cargo from A"}
    assert result.best.details["late"] == [late]


def test_a_cell_that_the_release_ignored_is_no_error_now():
    with pytest.warns(crossdock.InputWarning, match="priority"):
        problem = crossdock.read(tiny({"X": {"priority": "high"}}))
    assert [truck.priority for truck in problem.day.trucks] == [1, 1, 1]
