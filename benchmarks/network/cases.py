"""`cases`, `phases` or `large`: location and routing on our own instances."""

import resource
import sys
import time
from pathlib import Path

import numpy as np

import crossdock

CASES = Path(__file__).parents[2] / "tests" / "cases"


def solve(problem, algorithm="auto", **options):
    return crossdock.solve(problem, algorithm, workers=1, **options)


def cost(result):
    return result.best.objectives["cost"] if result.best else np.inf


def cases():
    small = ("location-small", "routing-small", "routing-small-horizon")
    runs = [(name, algorithm, 3, 1) for name in small for algorithm in ("auto", "cp-sat")]
    runs += [
        (name, "auto", 20, seed)
        for name in ("location-large", "routing-large")
        for seed in range(1, 11)
    ]
    for name, algorithm, seconds, seed in runs:
        problem = crossdock.read(CASES / f"{name}.json")
        reference = cost(crossdock.evaluate(problem, CASES / f"{name}.reference.json"))
        result = solve(problem, algorithm, seconds=seconds, seed=seed)
        print(
            f"{name}, {algorithm}: {cost(result):.4f} for {reference:.4f}, {result.status} in "
            f"{result.seconds:.2f} s",
            flush=True,
        )


def phases():
    problems = [
        crossdock.generate("routing", seed=seed, suppliers=40, retailers=50, docks=12)
        for seed in range(1, 6)
    ]
    savings = [
        1 - cost(solve(p, seconds=4)) / cost(solve(p, "two-phase", seconds=4)) for p in problems
    ]
    print("joint saves", ", ".join(f"{saving:.1%}" for saving in savings))


def large():
    data = crossdock.generate("routing", suppliers=4500, retailers=5500, docks=50)
    crossdock.write(data, path := Path("results", "large.json"))
    del data
    began = time.perf_counter()
    result = solve(crossdock.read(path), seconds=20)
    first = result.history[0]
    print(
        f"{result.status} after {time.perf_counter() - began:.1f} s, reading and checking included"
    )
    print(
        f"first plan {first['cost']:,.0f} after {first['seconds']:.1f} s, best {cost(result):,.0f}"
    )
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


{"cases": cases, "phases": phases, "large": large}[sys.argv[1]]()
