import time

import numba
import numpy as np
import pytest

import crossdock
from crossdock.evaluators import Budget, Gate, Meter, Stop
from crossdock.evaluators.clock import Clock
from crossdock.evaluators.exact import Exact
from crossdock.evaluators.incumbent import LONGEST_HISTORY


class Echo(crossdock.Problem):
    """The first gene is the cost, and the second the violation."""

    name = "echo"
    genome = crossdock.Genome(crossdock.Integers(0, [10**6, 9]))

    def costs(self, genomes):
        return genomes[:, 0], genomes[:, 1]


def feed(gate, *genomes):
    return Exact().evaluate(gate, np.array(genomes))


def test_a_batch_is_cut_at_the_budget_and_its_part_still_counts():
    gate = Gate(Echo(), Meter(Budget.of(evaluations=2)))
    with pytest.raises(Stop):
        feed(gate, [9, 0], [5, 0], [1, 0])
    assert (gate.meter.evaluations, gate.incumbent.best.score, gate.meter.stopped) == (
        2,
        5,
        "evaluations",
    )


def test_feasible_plans_come_first_and_the_others_by_violation():
    gate = Gate(Echo(), Meter(Budget.of()))
    feed(gate, [1, 3], [7, 2])
    assert (
        gate.incumbent.best.genes.tolist(),
        gate.incumbent.best.feasible,
        gate.incumbent.history,
    ) == ([7, 2], False, [])
    feed(gate, [900, 0], [0, 1])
    assert [(step["evaluations"], step["cost"]) for step in gate.incumbent.history] == [(3, 900)]


def test_a_stall_counts_from_the_last_improvement_even_within_a_batch():
    gate = Gate(Echo(), Meter(Budget.of(stall_evaluations=2)))
    assert len(feed(gate, [9, 0], [8, 0], [8, 0], [7, 0], [7, 0]).violation) == 5
    with pytest.raises(Stop):
        feed(gate, [7, 0], [1, 0])
    assert (gate.meter.evaluations, gate.incumbent.best.score, gate.meter.stopped) == (
        6,
        7,
        "stalled",
    )


def test_the_history_is_bounded_and_keeps_both_ends():
    gate = Gate(Echo(), Meter(Budget.of()))
    for cost in range(3 * LONGEST_HISTORY, -1, -1):
        feed(gate, [cost, 0])
    assert len(gate.incumbent.history) <= LONGEST_HISTORY
    assert (gate.incumbent.history[0]["cost"], gate.incumbent.history[-1]["cost"]) == (
        3 * LONGEST_HISTORY,
        0,
    )


def test_a_cost_of_nan_names_the_genome():
    class Broken(Echo):
        def costs(self, genomes):
            return np.where(genomes[:, 0] == 4, np.nan, 1), genomes[:, 1]

    with pytest.raises(crossdock.InputError, match=r"\[4, 0\] as NaN"):
        feed(Gate(Broken(), Meter(Budget.of())), [3, 0], [4, 0])


def test_compiling_is_off_the_clock():
    clock, readings = Clock(), []

    def slow():
        pass

    @numba.extending.overload(slow)
    def while_compiling():
        readings.append(clock.seconds)
        time.sleep(0.01)
        readings.append(clock.seconds)
        return lambda: None

    with clock.running():
        numba.njit(lambda: slow())()
        time.sleep(0.01)
    assert readings[0] == readings[-1] < clock.seconds


def test_progress_follows_evaluations_until_time_runs_short():
    budget = Budget.of(seconds=10, evaluations=100)
    assert [budget.progress(seconds, 20) for seconds in (0, 5, 9)] == [0.2, 0.2, 0.8]
    assert Budget.of().seconds == 10
    assert Budget.of(evaluations=5).seconds is None
