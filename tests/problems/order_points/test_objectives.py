import numpy as np
import pytest

import crossdock
from crossdock.problems.noisy import scenarios

MEDIUM = "example:order-points-medium"
PROBLEM = crossdock.read(MEDIUM)


def test_the_three_objectives_are_the_parts_of_the_cost():
    parts = crossdock.read(MEDIUM, settings={"objectives": "backorder+holding+transport"})
    genomes = PROBLEM.genome.sample(5, np.random.default_rng(1))
    draws = scenarios(1, "test", [0, 0, 1, 2, 2])
    assert parts.sample(genomes, draws).sum(axis=1) == pytest.approx(
        PROBLEM.simulate(genomes, draws)
    )
    plan = PROBLEM.decode(genomes[0])
    whole, split = (crossdock.evaluate(p, plan, replications=20).best for p in (PROBLEM, parts))
    assert split.objectives == pytest.approx(whole.breakdown)


@pytest.mark.parametrize("objectives", ["holding", "cost+holding", "holding+holding", "speed"])
def test_other_objectives_are_refused(objectives):
    with pytest.raises(crossdock.InputError, match="objectives"):
        crossdock.read(MEDIUM, settings={"objectives": objectives})
