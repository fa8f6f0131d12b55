"""Gaps of plans and bounds to the best known values: `bounds.py RESULTS_FOLDER best_known.csv`."""

import csv
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import crossdock

with Path(sys.argv[2]).open() as file:
    best = {row["instance"]: float(row["value"]) for row in csv.DictReader(file)}
gaps = defaultdict(list)
for run in crossdock.read_runs(sys.argv[1]):
    result, name = crossdock.read_result(run["file"]), Path(run["instance"]).stem
    values = result.best.objectives["cost"], result.bound or np.nan
    gaps[name].append(100 * (np.array(values) / best[name] - 1))
for name, rows in [*gaps.items(), ("all", np.concatenate(list(gaps.values())))]:
    plans, bounds = np.transpose(rows)
    print(
        f"{name}: plans {plans.mean():.3f}%, at worst {plans.max():.3f}%; "
        f"bounds {bounds.min():.2f}% to {bounds.max():.2f}%"
    )
