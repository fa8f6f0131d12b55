import numpy as np
import pytest
from hypothesis import assume, given
from scipy import stats

import crossdock
from crossdock.problems.instances import as_data
from crossdock.problems.noisy import scenarios
from helpers import cost, seeds
from shippers import case, numpy_costs, reference, tiny


def simulated(strategy, count=400_000):
    problem = crossdock.read("example:transshipment", settings={"strategy": strategy})
    result = crossdock.evaluate(problem, crossdock.solve(problem), replications=count)
    return result, {row["measure"]: row for row in result.best.details["simulation"]}


def test_the_papers_tables_10_and_11():
    result, measures = simulated("cross-dock")
    assert cost(result) == pytest.approx(2310.06)
    assert result.best.estimate["mean"] == pytest.approx(2457.4, abs=1)
    assert result.best.estimate["std"] == pytest.approx(189.6, abs=1)
    means = [row["mean"] for row in measures.values()]
    assert means[1:] == pytest.approx([2147.45, 310.14, 4.54, 0.697, 4.04, 0.7788], rel=3e-3)
    _, measures = simulated("direct")
    assert measures["cost"]["mean"] == pytest.approx(3040.7, abs=0.2)
    assert measures["utilisation, direct"]["mean"] == pytest.approx(0.3931, abs=5e-4)


def test_direct_delivery_against_its_closed_form():
    data, units, mean, variance = (
        as_data(crossdock.read("example:transshipment")),
        np.arange(200),
        0,
        0,
    )
    lanes = {(lane["from"], lane["to"]): lane["distance"] for lane in data["lanes"]}
    rates = {row["product"]: row["rate"] for row in data["products"]}
    for row in data["demand"]:  # each has a lane to itself
        chance = np.diff([0, *stats.norm.cdf(units + 0.5, row["quantity"], row["std"])])
        distance = lanes["S" + row["product"][1], row["client"]]
        costs = units * rates[row["product"]] * distance + 350 * np.ceil(units / 70)
        mean, variance = mean + chance @ costs, variance + chance @ (costs - chance @ costs) ** 2
    estimate = simulated("direct", 4_000_000)[0].best.estimate
    assert estimate["mean"] == pytest.approx(mean, abs=2 * estimate["half_width"])
    assert estimate["std"] == pytest.approx(variance**0.5, abs=0.25)


def test_split_shipments_agree_with_a_second_model():
    best = crossdock.evaluate(case("large"), reference("large"), replications=20_000).best
    theirs = numpy_costs(case("large"), best.plan, 20_000, np.random.default_rng(1))
    ours = best.details["simulation"][0]
    assert ours["mean"] == pytest.approx(75743, abs=2 * ours["half_width"])
    assert ours["std"] == pytest.approx(theirs.std(), rel=0.03)
    quantiles = np.quantile(theirs, [0.05, 0.25, 0.5, 0.75, 0.95])
    assert [ours[key] for key in ours if key[0] == "q"] == pytest.approx(quantiles, abs=100)
    assert sum(bar["share"] for bar in best.details["histogram"]) == pytest.approx(1)


def one_client(quantity, std, capacity, sources=1):
    names = [f"S{n}" for n in range(sources)]
    return {
        "problem": "transshipment",
        "settings": {"truck_capacity": capacity},
        "products": [{"product": "P", "rate": 1}],
        "supply": [{"supplier": name, "product": "P", "available": quantity} for name in names],
        "docks": [{"dock": "X"}],
        "demand": [{"client": "C", "product": "P", "quantity": quantity, "std": std}],
        "lanes": [{"from": "X", "to": "C", "distance": 1, "truck_cost": 0}]
        + [{"from": name, "to": "X", "distance": 0, "truck_cost": 0} for name in names],
    }


def test_demand_is_a_normal_that_is_rounded_and_cut_at_0():
    problem = crossdock.read(one_client(5, 3, 1))
    drawn = problem.observe(crossdock.solve(problem).best.plan, scenarios(1, "", range(10**6)))[
        :, 0
    ]
    expected = np.diff([0, *stats.norm.cdf(np.arange(17) + 0.5, 5, 3), 1]) * len(drawn)
    assert stats.chisquare(np.bincount(np.minimum(drawn, 17).astype(int)), expected).pvalue > 0.01


@given(seeds)
def test_a_load_of_exactly_one_truck_never_counts_as_two(seed):
    parts = np.random.default_rng(seed).integers(1, 30, 7).tolist()
    data = one_client(sum(parts), 1e-6, sum(parts), len(parts))
    data["lanes"][0] |= {"distance": 0, "truck_cost": 100}
    row = {"product": "P", "dock": "X", "client": "C"}
    plan = {"shipments": [row | {"supplier": f"S{n}", "quantity": q} for n, q in enumerate(parts)]}
    best = crossdock.evaluate(data, plan, replications=2).best
    assert best.objectives["cost"] == best.estimate["mean"] == 100


@pytest.mark.parametrize(
    ("quantity", "capacity", "trucks"), [(21, 0.7, 30), (69, 2.3, 30), (3, 0.1, 30)]
)
def test_nor_do_full_trucks_of_a_fractional_size(quantity, capacity, trucks):
    data = one_client(quantity, 1e-6, capacity)
    data["lanes"][0] |= {"distance": 0, "truck_cost": 1}
    for algorithm in ("auto", "cp-sat"):
        result = crossdock.solve(data, algorithm)
        assert (result.status, cost(result)) == ("optimal", trucks)


@given(seeds)
def test_searches_and_validation_simulate_alike(seed):
    problem = crossdock.read(tiny(seed, most=40, clients=3))
    assume(not problem.obstacles())
    genomes, draws = (
        problem.genome.sample(4, np.random.default_rng(seed)),
        scenarios(seed, "", range(4)),
    )
    observed = [problem.observe(problem.decode(g), draws)[n, 0] for n, g in enumerate(genomes)]
    assert problem.sample(genomes, draws)[:, 0].tolist() == pytest.approx(observed)


def test_a_precision_sets_the_count_as_formula_21_does():
    result = crossdock.evaluate("example:transshipment", reference("aiello"), precision=2)
    assert result.best.estimate["half_width"] <= 2
    # The pilot knows the std only roughly.
    assert 0.95 < result.evaluations / (4 * 189.6**2 * 1.96**2 / 4**2) < 2


def test_simulation_needs_a_std():
    data = as_data(crossdock.read("example:transshipment"))
    for row in data["demand"]:
        del row["std"]
    with pytest.raises(crossdock.InputError, match="no demand has a std"):
        crossdock.evaluate(data, reference("aiello"), replications=10)
    with pytest.raises(crossdock.InputError, match="no demand has a std"):
        crossdock.read(data, settings={"objective": "expected-cost"})
