"""The simulator beside SimPy on the medium case, and how it grows with the instance."""

import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import crossdock
from crossdock.problems import read_plan
from crossdock.problems.instances import as_data
from crossdock.problems.noisy import scenarios

TESTS = Path(__file__).parents[2] / "tests"
sys.path.append(str(TESTS / "support"))
from event_model import Chance, EventModel  # noqa: E402

SIZES = {
    "100 products, 60 orders": (100, 60, 168),
    "ten times the horizon": (100, 60, 1680),
    "ten times the products and orders": (1000, 600, 168),
}


def median_seconds(works):
    """The works take turns, so that a slow spell of the machine hits them alike."""

    def seconds(work):
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return np.median([list(map(seconds, works)) for _ in range(9)], axis=0)


def beside_simpy():
    problem = crossdock.read("example:order-points-medium")
    plan = read_plan(problem, TESTS / "cases" / "order-points-medium.reference.json")
    points = {row["product"]: row["order_point"] for row in plan["order_points"]}
    data, genomes = as_data(problem), np.tile(problem.encode(plan), (2000, 1))
    apart, shared = (scenarios(1, "benchmark", np.arange(2000) // n) for n in (1, 100))
    works = {
        "SimPy": lambda: [EventModel(data, points, Chance(n)).run() for n in range(10)],
        "a scenario each": lambda: problem.sample(genomes, apart),
        "100 designs a scenario": lambda: problem.sample(genomes, shared),
        "with every measure": lambda: problem.observe(plan, apart),
    }
    rates = [10, 2000, 2000, 2000] / median_seconds(works.values())
    for name, rate in zip(works, rates, strict=True):
        print(f"{name}: {rate:,.0f} a second, {rate / rates[0]:.0f} times SimPy")


def sized(size):
    products, orders, horizon = SIZES[size]
    data = as_data(crossdock.generate("order-points", products=products, orders=orders))
    return crossdock.read(data, settings={"horizon": horizon})


def growth():
    works, units = [], []
    for problem in map(sized, SIZES):
        each = problem.arrays.demand.sum() * problem.arrays.horizon
        seeds = scenarios(1, "benchmark", range(int(3e7 / each)))
        genomes = np.full((len(seeds), len(problem.genome)), 5)
        works.append(lambda p=problem, g=genomes, s=seeds: p.sample(g, s))
        units.append(each * len(seeds))
    for size, pace in zip(SIZES, median_seconds(works) / units, strict=True):
        print(f"{size}: {pace * 1e9:.1f} ns a unit")


def memory(size, replications):
    crossdock.solve(sized(size), seconds=5, workers=1, validation=int(replications))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{size}, a solve and {replications} replications: {peak:.0f} MB")


if sys.argv[1:]:
    memory(*sys.argv[1:])
else:
    # Each gets a process, and so a peak memory, of its own. The first only compiles.
    subprocess.run(
        [sys.executable, __file__, next(iter(SIZES)), "2"], check=True, capture_output=True
    )
    for run in [(next(iter(SIZES)), "20000"), *((size, "2000") for size in SIZES)]:
        subprocess.run([sys.executable, __file__, *run], check=True)
    beside_simpy()
    growth()
