"""`ga` and `deap-ga` beside plain pymoo and DEAP scripts with stock operators and a NumPy cost.

Each plain script runs with two sets of operators, and is credited with its better plan.
"""

import csv
import math
import random
import time
from pathlib import Path

import numpy as np
import pymoo.core.problem
from deap import algorithms, base, creator, tools
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import crossdock

DATA = Path(__file__).parents[1] / "data" / "cdap"
SIZES = ["25x10S5", "25x10S30", "50x10S15", "50x20S10", "50x30S30", "75x10S5", "75x20S20"]
SIZES += ["75x30S15", "100x10S30", "100x20S10", "100x30S20"]
SECONDS = 5

creator.create("Fitness", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", list, fitness=creator.Fitness)


class Plain(pymoo.core.problem.Problem):
    """Travel and overload in NumPy, for a whole population at once."""

    def __init__(self, problem):
        super().__init__(
            len(problem.genome), n_ieq_constr=1, xl=0, xu=problem.genome.high, vtype=int
        )
        self.terminal, self.best, self.evaluations = problem.terminal, math.inf, 0

    def costs(self, genomes):
        sides, flows = self.terminal.sides, self.terminal.flows
        doors = np.split(np.asarray(genomes, dtype=int), [len(sides[0].sites)], axis=1)
        lengths = self.terminal.distance[doors[0][:, flows.origin], doors[1][:, flows.destination]]
        travel, overload = np.einsum("pf,f->p", lengths, flows.trips), 0
        for side, door in zip(sides, doors, strict=True):
            load = np.zeros((len(door), len(side.doors)))
            np.add.at(load, (np.arange(len(door))[:, None], door), side.volume)
            overload += np.maximum(load - side.capacity, 0).sum(axis=1)
        self.evaluations += len(travel)
        self.best = travel[overload == 0].min(initial=self.best)
        return travel, overload

    def _evaluate(self, genomes, out, *args, **kwargs):
        out["F"], out["G"] = self.costs(genomes)


def plain_pymoo(plain, uniform):
    rounded = {"eta": 3.0, "prob": 1.0, "vtype": float, "repair": RoundingRepair()}
    crossover = UniformCrossover() if uniform else SBX(**rounded)
    algorithm = GA(50, IntegerRandomSampling(), crossover=crossover, mutation=PM(**rounded))
    minimize(plain, algorithm, TimeBasedTermination(SECONDS), seed=1)


def plain_deap(plain, uniform):
    random.seed(1)
    doors = int(plain.xu.max())
    toolbox = base.Toolbox()
    toolbox.register(
        "mate", *((lambda a, b: tools.cxUniform(a, b, 0.5),) if uniform else (tools.cxTwoPoint,))
    )
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=doors, indpb=1.5 / plain.n_var)
    toolbox.register("select", tools.selTournament, tournsize=3)
    # A shallow clone and one evaluation for the whole generation make DEAP as fast as it gets.
    toolbox.register("clone", _clone)
    toolbox.register("evaluate", plain.costs)
    toolbox.register(
        "map", lambda costs, some: zip(*costs(some)[::-1], strict=True) if some else []
    )
    genomes = ([random.randint(0, doors) for _ in range(plain.n_var)] for _ in range(50))
    population = [creator.Individual(genes) for genes in genomes]
    end = time.perf_counter() + SECONDS
    while time.perf_counter() < end:
        algorithms.eaSimple(population, toolbox, 0.5, 0.5, ngen=1, verbose=False)


def _clone(individual):
    twin = creator.Individual(individual)
    twin.fitness.wvalues = individual.fitness.wvalues
    return twin


def best_plain(script, problem):
    outcomes = []
    for uniform in (False, True):
        plain = Plain(problem)
        script(plain, uniform)
        outcomes.append((plain.best, plain.evaluations / SECONDS))
    return min(outcomes)


def ours(algorithm, problem):
    result = crossdock.solve(problem, algorithm, seconds=SECONDS, workers=1)
    cost = result.best.objectives["cost"] if result.best else math.inf
    return cost, result.evaluations / result.seconds


def main():
    with (DATA / "best_known.csv").open() as file:
        known = {row["instance"]: float(row["value"]) for row in csv.DictReader(file)}
    print("| Instance | `ga` | plain pymoo | `deap-ga` | plain DEAP |\n" + "| --- " * 5 + "|")
    for size in SIZES:
        problem, best = crossdock.read(DATA / f"SetB_{size}.txt"), known[f"SetB_{size}"]
        outcomes = [
            ours("ga", problem),
            best_plain(plain_pymoo, problem),
            ours("deap-ga", problem),
            best_plain(plain_deap, problem),
        ]
        cells = [
            f"{f'{cost / best - 1:.1%}' if cost < math.inf else 'no plan'} ({rate / 1000:.0f}k)"
            for cost, rate in outcomes
        ]
        print(f"| {size} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
