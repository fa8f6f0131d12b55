"""Routing with windows and mixed fleets. Give any names in WORK. Two searches run at a time."""

import csv
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import crossdock

sys.path.append(str(Path(__file__).parents[2] / "tests" / "support"))
from networks import case, full_fleet

warnings.simplefilter("ignore", crossdock.InputWarning)
DATA = Path(__file__).parents[1] / "data"
# Each set's file ending, its rounding, and the half that `auto` was tuned on.
SETS = {
    "vrptw-solomon": ("txt", "dimacs", "C104 C204 R104 R112 R207 RC101 RC106 RC208"),
    "vrptw-homberger": ("vrp", "dimacs", "C1_2_4 R1_4_1 RC1_6_1 R2_6_4 RC2_10_2"),
    "mdvrptw-vidal": ("vrp", "exact", "PR11A PR12A PR18B PR24B"),
    "hfvrp-x": ("vrp", "exact", "X101-FSMFD X110-HD X120-FSMF X214-HVRP X411-FSMD"),
}


def cost(source, algorithm, seconds, seed, settings=None, **options):
    problem = crossdock.read(source, settings=settings)
    result = crossdock.solve(problem, algorithm, seconds=seconds, seed=seed, workers=1, **options)
    return result.best.objectives["cost"] if result.best else np.inf


def compare(folder, runs, only_untuned=False):
    """`runs` has an algorithm, its seconds and its seeds. Prints the mean gap of each seed."""
    ending, rounding, tuned = SETS[folder]
    with (DATA / folder / "best_known.csv").open() as file:
        best = {row["instance"]: float(row["value"]) for row in csv.DictReader(file)}
    names = [name for name in best if not (only_untuned and name in tuned.split())]
    is_untuned = np.array([name not in tuned.split() for name in names])
    with ProcessPoolExecutor(2) as pool:
        jobs = {
            (algorithm, seconds, seed): [
                pool.submit(
                    cost,
                    DATA / folder / f"{name}.{ending}",
                    algorithm,
                    seconds,
                    seed,
                    {"rounding": rounding},
                )
                for name in names
            ]
            for algorithm, seconds, seeds in runs
            for seed in seeds
        }
        for (algorithm, seconds, seed), futures in jobs.items():
            gaps = np.array([job.result() for job in futures]) / [best[name] for name in names] - 1
            print(
                f"{folder}, {algorithm}, {seconds} s, seed {seed}: {gaps.mean():.3%}, "
                f"untuned {gaps[is_untuned].mean():.3%}, worst {gaps.max():.2%}",
                flush=True,
            )


def short():
    for folder in SETS:
        compare(folder, [("auto", 10, (1, 2, 3)), ("pyvrp", 10, (1,))])


def long():
    """On the other two sets, `auto` at 10 s is ahead of PyVRP at 60 s already."""
    for folder in list(SETS)[1:]:
        compare(folder, [("pyvrp", 60, (1,))], only_untuned=True)
    compare("hfvrp-x", [("auto", 60, (1,))], only_untuned=True)


def small():
    print([round(cost(case("routing-windows"), "auto", 2, s, prove=False), 4) for s in (1, 2, 3)])
    proof = crossdock.solve(case("routing-windows"), "cp-sat", seconds=2, workers=1)
    print(proof.status, proof.best.objectives, f"in {proof.seconds:.2f} s")


def full():
    with ProcessPoolExecutor(2) as pool:
        jobs = [pool.submit(cost, full_fleet(draw), "auto", 3, 1) for draw in range(100, 120)]
        print(sum(job.result() < np.inf for job in jobs), "of 20 full fleets have a plan")


def large():
    began = time.perf_counter()
    problem = crossdock.generate("routing", "day", suppliers=2000, retailers=8000, docks=5)
    result = crossdock.solve(problem, seconds=20, workers=1)
    first, last = result.history[0], result.history[-1]
    print(f"{result.status} after {time.perf_counter() - began:.1f} s, all included")
    print(
        f"first plan {first['cost']:,.0f} after {first['seconds']:.1f} s, best {last['cost']:,.0f}"
    )
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


WORK = [short, long, small, full, large]
if __name__ == "__main__":
    for name in sys.argv[1:]:
        {work.__name__: work for work in WORK}[name]()
