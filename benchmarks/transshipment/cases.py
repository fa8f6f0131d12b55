"""Transshipment: the known cases, the simulator beside NumPy, and a network ten times as large."""

import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import crossdock
from crossdock.problems.instances import as_data

sys.path.append(str(Path(__file__).parents[2] / "tests" / "support"))
from shippers import case, numpy_costs, reference

EXPECTED = {"objective": "expected-cost"}


def peak():
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"


def cases():
    for name, settings, seconds, seeds in (
        ("small", EXPECTED, 5, 5),
        ("large", {}, 20, 10),
        ("large", EXPECTED, 30, 3),
    ):
        problem, costs = crossdock.read(case(name), settings=settings), []
        for seed in range(1, seeds + 1):
            result = crossdock.solve(problem, seconds=seconds, seed=seed, workers=1)
            costs.append(round(result.best.objectives["cost"]))
        known = crossdock.evaluate(problem, reference(name)).best.objectives["cost"]
        print(f"{name} {settings}: {costs}, bound {result.bound}, reference plan {known:.0f}")
    result = crossdock.solve(case("large"), "cp-sat", seconds=20, workers=1)
    print(f"cp-sat on large: {result.best.objectives['cost']:.0f}, bound {result.bound:.0f}")


def simulator():
    problem = crossdock.read("example:transshipment-aiello")
    data, plan, rng = as_data(problem), crossdock.solve(problem).best.plan, np.random.default_rng(1)

    def with_numpy():
        costs = numpy_costs(data, plan, 10**6, rng)
        return costs.mean(), costs.std(), np.quantile(costs, [0.05, 0.25, 0.5, 0.75, 0.95])

    def seconds(work):
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    works = with_numpy, lambda: crossdock.evaluate(problem, plan, replications=10**6, workers=1)
    theirs, ours = np.median([list(map(seconds, works)) for _ in range(15)], axis=0)
    print(f"a million replications: {ours:.3f} s, and NumPy {theirs:.3f} s for the cost alone")


def memory(replications):
    crossdock.evaluate("example:transshipment", reference("aiello"), replications=int(replications))
    print(f"{replications} replications: {peak()}")


def large():
    began = time.perf_counter()
    problem = crossdock.generate("transshipment", products=10, suppliers=20, docks=4, clients=400)
    result = crossdock.solve(problem, seconds=55, workers=1)
    print(
        f"4,000 demands: {result.status}, {result.best.objectives['cost']:.0f}, {result.gap:.1%} "
        f"above its bound, after {time.perf_counter() - began:.1f} s, in {peak()}"
    )


if sys.argv[1:]:
    globals()[sys.argv[1]](*sys.argv[2:])
else:
    # Each gets a process, and so a peak memory, of its own.
    for part in ("cases", "simulator", "memory 1000000", "memory 100000000", "large"):
        subprocess.run([sys.executable, __file__, *part.split()], check=True)
