import numpy as np
import pytest

import crossdock
from crossdock.problems.sample import Sample
from noisy import Normals

SMALL = crossdock.read("example:order-points-small-1")
PLAN = SMALL.decode([5, 5, 5, 4])
FIRST = {"choice": [{"design": 0}]}


@pytest.mark.parametrize("effort", [{"replications": 4}, {"replications": 30}, {"precision": 0.3}])
def test_intervals_cover_a_known_mean_95_times_in_100(effort):
    runs = 250 if "precision" in effort else 1000
    estimates = [
        crossdock.evaluate(Normals([7], 2.0), FIRST, seed=seed, **effort).best.estimate
        for seed in range(runs)
    ]
    covered = np.mean([abs(e["mean"] - 7) <= e["half_width"] for e in estimates])
    assert covered == pytest.approx(0.95, abs=3 * (0.95 * 0.05 / runs) ** 0.5)


def test_the_reported_cost_owes_nothing_to_the_searchs_luck():
    """Among a hundred equal designs, the winner's own estimate is always far too low."""
    options = {"replications": 2, "common_random_numbers": False, "validation": 20}
    results = [
        crossdock.solve(Normals([0] * 100), "exhaustive", seed=seed, **options)
        for seed in range(30)
    ]
    assert np.mean([result.history[-1]["cost"] for result in results]) < -1.5
    assert abs(np.mean([result.best.objectives["cost"] for result in results])) < 0.12
    for result in results:
        assert (result.evaluations, result.best.estimate["replications"]) == (200, 20)
        assert (result.status, result.bound) == ("feasible", None)


@pytest.mark.parametrize(("precision", "wanted"), [(0.05, 0.05), ("0.2%", 0.002 * 32.79)])
def test_a_wanted_precision_is_reached_without_waste(precision, wanted):
    estimate = crossdock.evaluate(SMALL, PLAN, precision=precision).best.estimate
    assert 0.8 * wanted < estimate["half_width"] <= wanted * 1.005


@pytest.mark.parametrize(
    ("problem", "effort", "message"),
    [
        (SMALL, {"replications": 1}, "from 2 up"),
        (SMALL, {"precision": "-1%"}, "above 0"),
        (SMALL, {"precision": 1e-300}, "needs more than"),
        (SMALL, {"precision": 1, "replications": 9}, "not both"),
        ("example:terminal", {"replications": 9}, "has no noise"),
    ],
)
def test_bad_efforts_are_refused(problem, effort, message):
    with pytest.raises(crossdock.InputError, match=message):
        crossdock.evaluate(problem, PLAN, **effort)


@pytest.mark.parametrize("algorithm", ["auto", "scba-ga"])
@pytest.mark.parametrize("common", [True, False])
def test_workers_change_nothing(algorithm, common):
    options = {"evaluations": 5000, "common_random_numbers": common, "validation": 100}
    one, three = (
        crossdock.solve("example:order-points-medium", algorithm, workers=workers, **options)
        for workers in (1, 3)
    )
    assert one.solutions == three.solutions


def test_moments_lose_no_digits_to_a_large_mean():
    values, moments = 1e9 + np.random.default_rng(1).normal(size=(1000, 1)), Sample()
    for block in np.split(values, [8, 16, 500]):
        moments.add(block)
    assert moments.estimate(0)["std"] == pytest.approx(values.std(ddof=1), rel=1e-6)


def test_a_users_own_loop_meets_fixed_common_scenarios():
    genes, toolbox = [5, 5, 5, 4], crossdock.as_deap(SMALL, replications=400)
    (cost,) = toolbox.evaluate(genes)
    assert cost == pytest.approx(32.79, abs=0.5)
    assert crossdock.as_pymoo(SMALL, replications=400).evaluate(np.array(genes))[0] == [cost]
    assert toolbox.solution(genes).objectives["cost"] != cost
