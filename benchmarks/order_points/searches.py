"""`auto` in 10 s, judged against the reference design on the same fresh scenarios."""

import functools
from pathlib import Path

import numpy as np

import crossdock
from crossdock.problems import read_plan
from crossdock.problems.noisy import scenarios

CASES = Path(__file__).parents[2] / "tests" / "cases"
JUDGES = 20_000


def gaps(case):
    """For each seed, per cent above the reference and the half-width of that."""
    problem = crossdock.read(f"example:order-points-{case}")
    reference = read_plan(problem, CASES / f"order-points-{case}.reference.json")
    base = costs(case, tuple(problem.encode(reference)))
    for seed in range(1, 6):
        result = crossdock.solve(problem, seconds=10, seed=seed, workers=1, validation=2)
        gap = 100 * (costs(case, tuple(problem.encode(result.best.plan))) - base) / base.mean()
        yield gap.mean(), 1.96 * gap.std() / JUDGES**0.5, result.seconds


@functools.cache
def costs(case, genes):
    problem = crossdock.read(f"example:order-points-{case}")
    return problem.sample(np.tile(genes, (JUDGES, 1)), scenarios(0, "judging", range(JUDGES)))


for case in ("small-1", "small-2", "medium", "large"):
    print(case, *(f"{g:+.3f}% ± {h:.3f} in {s:.1f} s;" for g, h, s in gaps(case)), flush=True)
