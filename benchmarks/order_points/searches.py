"""`auto` in 10 s, or with `paper` the paper's comparison at 50,000 replications.

Each design is judged against the reference design on the same fresh scenarios.
"""

import functools
import sys
from pathlib import Path

import numpy as np

import crossdock
from crossdock.problems import read_plan
from crossdock.problems.noisy import scenarios

CASES = Path(__file__).parents[2] / "tests" / "cases"
PAPER = {
    "`scba-ga`": ("scba-ga", {}),
    "`scba-ga`, no common numbers": ("scba-ga", {"common_random_numbers": False}),
    "the GA with `ocba`": ("scba-ga", {"evaluator": "ocba"}),
    "the GA at 50": ("scba-ga", {"evaluator": "replicated"}),
    "the GA at 50, no common numbers": (
        "scba-ga",
        {"evaluator": "replicated", "common_random_numbers": False},
    ),
    "`random-search`": ("random-search", {}),
    "`random-search`, no common numbers": ("random-search", {"common_random_numbers": False}),
}


def gaps(case, judges, seeds, algorithm, **options):
    """For each seed, per cent above the reference and the half-width of that."""
    problem = crossdock.read(f"example:order-points-{case}")
    reference = read_plan(problem, CASES / f"order-points-{case}.reference.json")
    base = costs(case, tuple(problem.encode(reference)), judges)
    for seed in range(1, seeds + 1):
        result = crossdock.solve(problem, algorithm, seed=seed, workers=1, validation=2, **options)
        gap = (
            100
            * (costs(case, tuple(problem.encode(result.best.plan)), judges) - base)
            / base.mean()
        )
        yield gap.mean(), 1.96 * gap.std() / judges**0.5, result.seconds


@functools.cache
def costs(case, genes, count):
    problem = crossdock.read(f"example:order-points-{case}")
    return problem.sample(np.tile(genes, (count, 1)), scenarios(0, "judging", range(count)))


if sys.argv[1:] == ["paper"]:
    for label, (algorithm, options) in PAPER.items():
        cells = []
        for case in ("medium", "large"):
            gap = np.array(list(gaps(case, 1000, 10, algorithm, evaluations=50_000, **options)))
            cells.append(f"{gap[:, 0].mean():.2f}% ± {gap[:, 0].std(ddof=1):.2f}")
        print(f"| {label} | {' | '.join(cells)} |", flush=True)
else:
    for case in ("small-1", "small-2", "medium", "large"):
        found = gaps(case, 20_000, 5, "auto", seconds=10)
        print(case, *(f"{g:+.3f}% ± {h:.3f} in {s:.1f} s;" for g, h, s in found), flush=True)
