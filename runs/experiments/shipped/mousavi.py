"""The routing instances of mousavi.toml."""

from typing import Any

import numpy as np

import crossdock
from crossdock.problems.network.generator import paper


def located(rng: np.random.Generator, size: int) -> dict[str, Any]:
    """One of the paper's sizes, with each site pinned to its dock in the best location plan."""
    data = {"problem": "location", **paper(rng, size)}
    best = crossdock.solve(data, "cp-sat", seconds=60, workers=1).best
    assert best
    sites = data["suppliers"] + data["retailers"]
    for site, row in zip(sites, best.plan["assignments"], strict=True):
        site["dock"] = row["dock"]
    return data
