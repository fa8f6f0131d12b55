"""`what-if` over five crews beside a solve of each that has five times the budget, and `move`.

Give it the folder that holds the cases shift-night, shift-day and freight-flow-night.
"""

import itertools
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import crossdock
from crossdock.runs.scenarios.design import scenarios_of
from crossdock.runs.scenarios.result import figures_of

CASES = Path(sys.argv[1])
SECONDS = 2
WORK = {
    "shift-night": {"forklifts": [3, 4, 6, 7]},
    "freight-flow-night": {"crew.forklifts": ["x0.6", "x0.8", "x1.2", "x1.4"]},
}
BY_CREW = [1, 2, 0, 3, 4]
"""The instance as it is stands first in the table, and third by its crew."""


def alone(problem, seed):
    result = crossdock.solve(problem, seconds=5 * SECONDS, seed=seed, workers=1)
    return min(list(figures_of(problem, one).values()) for one in result.solutions)[0]


def compare(name, vary):
    problem = crossdock.read(CASES / f"{name}.json")
    for seed in (1, 2, 3):
        found = crossdock.what_if(problem, vary, seconds=SECONDS, seed=seed, workers=1)
        costs = np.array([row[found.objectives[0]] for row in found.scenarios])[BY_CREW]
        scenarios = scenarios_of(problem, vary, (), together=False)
        rivals = np.array([alone(one.problem, seed) for one in scenarios])[BY_CREW]
        rises = sum(more > less for less, more in itertools.pairwise(costs))
        behind = (100 * (costs / rivals - 1)).round(1)
        print(f"{name}, {found.objectives[0]} {costs.round()}: {rises} rises, {behind}% behind")


def time_a_move():
    day = CASES / "shift-day.json"
    with tempfile.TemporaryDirectory() as folder:
        result = crossdock.solve(day, seconds=2, workers=1)
        result.write(plan := Path(folder, "plan.json"))
        one, other = result.best.plan["schedule"][:2]
        command = [sys.executable, "-m", "crossdock", "move", day, plan, one["truck"]]
        for _ in range(4):
            began = time.perf_counter()
            subprocess.run([*command, "--to", other["door"]], capture_output=True)
            print(f"move: {time.perf_counter() - began:.2f} s")


warnings.simplefilter("ignore")
time_a_move()
for name, vary in WORK.items():
    compare(name, vary)
