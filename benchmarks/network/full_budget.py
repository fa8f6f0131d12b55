"""`auto` at the budget of published benchmarks: 2.4 s for each client. It takes an hour."""

import csv
from pathlib import Path

import crossdock

DATA = Path(__file__).parents[1] / "data" / "cvrp-x"
SECONDS_A_CLIENT = 2.4

with (DATA / "best_known.csv").open() as file:
    best = {row["instance"]: float(row["value"]) for row in csv.DictReader(file)}
for name in ("X-n303-k21", "X-n502-k39", "X-n701-k44"):
    problem = crossdock.read(DATA / f"{name}.vrp")
    seconds = SECONDS_A_CLIENT * len(problem.instance["retailers"])
    cost = crossdock.solve(problem, seconds=seconds, workers=1).best.objectives["cost"]
    print(f"{name}, {seconds:.0f} s: {cost:,.0f}, {cost / best[name] - 1:.3%}", flush=True)
