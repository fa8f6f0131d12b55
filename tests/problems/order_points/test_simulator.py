import itertools

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import crossdock
from crossdock.problems.instances import as_data
from crossdock.problems.noisy import scenarios
from crossdock.problems.order_points.scenario import (
    blank_scenario,
    draw_scenario,
    lead_time,
    lead_times,
)
from crossdock.problems.sample import Sample
from event_model import Chance, EventModel
from helpers import CASES, compiled, seeds
from noisy import random_dock

SMALL = crossdock.read("example:order-points-small-1")


def draw(data, seed):
    return draw_scenario(data, seed, blank_scenario(data))


class Replay:
    """Hands the event model the very orders and lead times of one of our scenarios."""

    def __init__(self, problem, seed):
        self.scenario, self.seed = draw(problem.arrays, seed), seed
        self.orders, self.products = problem.instance["orders"]["order"], list(problem.max_load)
        self.trucks = {product: itertools.count() for product in self.products}

    def gaps(self, order):
        own = self.scenario.kind == self.orders.index(order["order"])
        return np.diff(self.scenario.arrival[own], prepend=0)

    def lead_time(self, product):
        name = product["product"]
        draws = np.uint64(compiled(lead_times)(self.seed, self.products.index(name)))
        return compiled(lead_time)(draws, next(self.trucks[name]), float(product["lead_time"]))


@given(seeds)
def test_each_replication_equals_the_event_model(seed):
    data = random_dock(seed)
    problem, scenario = crossdock.read(data), scenarios(seed, "test", [0])
    genomes = problem.genome.sample(2, np.random.default_rng(seed))
    for genes, cost in zip(genomes, problem.sample(genomes, scenario.repeat(2)), strict=True):
        points = dict(zip(problem.max_load, genes, strict=True))
        model = EventModel(data, points, Replay(problem, scenario[0]))
        parts, plan = model.run(), problem.decode(genes)
        observed = problem.observe(plan, scenario)[0]
        sample = Sample()
        sample.add(observed[None])
        ours = problem.describe(problem.check(plan), sample)
        assert cost[0] == pytest.approx(sum(parts.values()), abs=1e-8)
        assert observed[0] == pytest.approx(cost[0], abs=1e-8)
        assert ours.breakdown == pytest.approx(parts, abs=1e-8)
        for table, key, column, tally in (
            ("by_product", "product", "stock", model.stock),
            ("by_product", "product", "trucks", model.trucks),
            ("by_order", "order", "waiting", model.waiting),
        ):
            for row in ours.details[table]:
                assert row[column] == pytest.approx(tally[row[key]], rel=1e-3, abs=1e-8)


def test_the_mean_agrees_with_the_event_model_on_its_own_draws():
    data, genes = as_data(SMALL), [2, 7, 5, 3]
    points = dict(zip(SMALL.max_load, genes, strict=True))
    theirs = [sum(EventModel(data, points, Chance(n)).run().values()) for n in range(400)]
    ours = SMALL.observe(SMALL.decode(genes), scenarios(1, "test", range(4000)))[:, 0]
    assert stats.ttest_ind(ours, theirs).pvalue > 0.01
    assert ours.std() == pytest.approx(np.std(theirs), rel=0.1)


@pytest.mark.parametrize("point", [1, 3, 8])
def test_one_product_has_a_closed_form(point):
    """(point - 1) / 2 orders wait for a truck to fill, and rate × lead time for one to land."""
    rate, lead, truck, backorder = 2, 1.5, 20, 3
    product = {"holding_cost": 1, "truck_cost": truck, "lead_time": lead, "max_load": 9}
    data = {
        "settings": {"warm_up": 100, "horizon": 600},
        "products": [{"product": "P", **product}],
        "orders": [{"order": "K", "interarrival": 1 / rate, "backorder_cost": backorder}],
        "order_lines": [{"order": "K", "product": "P"}],
    }
    plan = {"order_points": [{"product": "P", "order_point": point}]}
    best = crossdock.evaluate(data, plan, replications=2000).best
    waiting = (point - 1) / 2 + rate * lead
    parts = {"holding": 0, "transport": truck * rate / point, "backorder": backorder * waiting}
    assert best.breakdown == pytest.approx(parts, rel=0.005, abs=1e-9)
    assert abs(best.estimate["mean"] - sum(parts.values())) < 2 * best.estimate["half_width"]
    assert best.details["by_order"][0]["wait"] == pytest.approx(waiting / rate, rel=0.005)


@pytest.mark.parametrize(
    ("case", "cost", "error"),
    [
        ("small-1", 32.79, 0.08),
        ("small-2", 41.04, 0.1),
        ("medium", 627.73, 1),
        ("large", 1144.39, 2),
    ],
)
def test_the_references_cost_what_another_simulator_found(case, cost, error):
    plan, count = CASES / f"order-points-{case}.reference.json", 20_000 if error < 1 else 2000
    result = crossdock.evaluate(f"example:order-points-{case}", plan, replications=count)
    assert result.best.objectives["cost"] == pytest.approx(cost, abs=error)


def test_the_trace_starts_empty_and_averages_to_the_cost():
    best = crossdock.evaluate(SMALL, SMALL.decode([5, 5, 5, 4]), replications=300).best
    trace = best.details["trace"]
    counted = [row for row in trace if row["time"] > 24]
    for column, whole in (
        ("cost", best.objectives["cost"]),
        ("stock", sum(row["stock"] for row in best.details["by_product"])),
        ("waiting", sum(row["waiting"] for row in best.details["by_order"])),
    ):
        assert np.mean([row[column] for row in counted]) == pytest.approx(whole, rel=1e-3)
        assert trace[0][column] < whole / 4


def test_kinds_arrive_as_independent_poisson_processes():
    draws = [draw(SMALL.arrays, seed) for seed in scenarios(1, "test", range(3000))]
    counts, expected = np.array([one.orders for one in draws]), 168 / np.array([2.5, 4, 2])
    assert counts.mean(axis=0) == pytest.approx(expected, rel=0.01)
    assert np.cov(counts.T) == pytest.approx(np.diag(expected), abs=5)
    assert abs(np.corrcoef(counts[1:].sum(axis=1), counts[:-1].sum(axis=1))[0, 1]) < 0.06
