"""From genes to the units on each path, and from those to their cost at mean demand.

A genome has a main path for each demand, and then for each path the units that are split off to it.
The main path takes what is left, so every genome meets every demand.
"""

import numpy as np

from ..genome import Floats, Genome, Integers, Ints
from ..kernels.compiling import helper, kernel, lean
from ..tolerance import MOST_SLACK
from .data import Paths
from .tables import FULL


def build_genome(paths: Paths) -> Genome:
    choices = np.diff(paths.starts)
    most = np.where(choices > 1, paths.quantity, 0)[paths.demand]
    # A gene below 1 splits nothing off. Most splits are bad, so they get a tenth of the mutations.
    splits = Integers(-most, most, "splits")
    splits.attention = len(choices) / (9 * max(len(most), 1))
    return Genome(Integers(0, np.maximum(choices - 1, 0), "paths"), splits)


@helper
def trucks_for(load: float, capacity: float) -> float:
    return np.ceil(max(load * FULL, load - MOST_SLACK) / capacity)


@lean
def read_flows(paths: Paths, genes: Ints, flows: Ints) -> None:
    demands = len(paths.quantity)
    for demand in range(demands):
        left, main = paths.quantity[demand], paths.starts[demand] + genes[demand]
        for path in range(paths.starts[demand], paths.starts[demand + 1]):
            flows[path] = 0 if path == main else min(max(genes[demands + path], 0), left)
            left -= flows[path]
        if main < paths.starts[demand + 1]:
            flows[main] = left


@lean
def write_genes(paths: Paths, flows: Ints, genes: Ints) -> None:
    demands = len(paths.quantity)
    for demand in range(demands):
        first = main = paths.starts[demand]
        for path in range(first, paths.starts[demand + 1]):
            main = path if flows[path] > flows[main] else main
        genes[demand] = main - first
        for path in range(first, paths.starts[demand + 1]):
            is_split = path != main and flows[path] > 0
            genes[demands + path] = flows[path] if is_split else min(genes[demands + path], 0)


@kernel
def batch_costs(paths: Paths, genomes: Ints) -> tuple[Floats, Floats]:
    costs, violation = np.zeros((len(genomes), 1)), np.zeros(len(genomes))
    flows = np.zeros(len(paths.demand), np.int64)
    loads, sent = np.zeros(len(paths.leg)), np.zeros(len(paths.available))
    for row in range(len(genomes)):
        read_flows(paths, genomes[row], flows)
        loads[:], sent[:], cost = 0.0, 0.0, 0.0
        for path in range(len(flows)):
            if flows[path]:
                cost += flows[path] * paths.unit_cost[path]
                sent[paths.supply[path]] += flows[path]
                loads[paths.lanes[path, 0]] += flows[path]
                loads[paths.lanes[path, 1]] += flows[path]
        for lane in range(len(loads)):
            cost += paths.truck_cost[lane] * trucks_for(loads[lane], paths.capacity)
        for supply in range(len(sent)):
            violation[row] += max(sent[supply] - paths.available[supply], 0)
        for demand in range(len(paths.quantity)):
            if paths.starts[demand] == paths.starts[demand + 1]:
                violation[row] += paths.quantity[demand]
        costs[row, 0] = cost
    return costs, violation
