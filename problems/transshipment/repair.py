"""Moving units off overdrawn supplies, along augmenting paths, so it fails only where all must."""

from typing import NamedTuple

import numpy as np

from ..genome import Ints
from ..kernels.compiling import helper, kernel
from .cost import read_flows, write_genes
from .data import Paths


class Stocks(NamedTuple):
    paths: Ints
    """In order of their supply."""
    starts: Ints
    left: Ints
    # Of a search from an overdrawn supply: the queue, and the two paths that led to each supply.
    queue: Ints
    gives: Ints
    takes: Ints


def new_stocks(paths: Paths) -> Stocks:
    order, count = paths.supply.argsort(kind="stable"), len(paths.available)
    starts = paths.supply[order].searchsorted(np.arange(count + 1))
    return Stocks(order, starts, *np.full((4, count), -1))


@kernel
def repair(paths: Paths, stocks: Stocks, genomes: Ints) -> None:
    flows = np.zeros(len(paths.demand), np.int64)
    for genes in genomes:
        read_flows(paths, genes, flows)
        for supply in range(len(stocks.left)):
            stocks.left[supply] = paths.available[supply]
        for path in range(len(flows)):
            stocks.left[paths.supply[path]] -= flows[path]
        changed = False
        for supply in range(len(stocks.left)):
            while stocks.left[supply] < 0 and _relieve(paths, stocks, flows, supply):
                changed = True
        if changed:
            write_genes(paths, flows, genes)


@helper
def _relieve(paths: Paths, stocks: Stocks, flows: Ints, overdrawn: int) -> bool:
    stocks.queue[0], stocks.takes[overdrawn] = overdrawn, 0
    done, queued, spare = 0, 1, -1
    while done < queued and spare < 0:
        supply, done = stocks.queue[done], done + 1
        for place in range(stocks.starts[supply], stocks.starts[supply + 1]):
            given = stocks.paths[place]
            if spare >= 0 or not flows[given]:
                continue
            demand = paths.demand[given]
            for taken in range(paths.starts[demand], paths.starts[demand + 1]):
                other = paths.supply[taken]
                if spare < 0 and stocks.takes[other] < 0:
                    stocks.gives[other], stocks.takes[other] = given, taken
                    stocks.queue[queued], queued = other, queued + 1
                    spare = other if stocks.left[other] > 0 else -1
    if spare >= 0:
        _augment(paths, stocks, flows, overdrawn, spare)
    for place in range(queued):
        stocks.takes[stocks.queue[place]] = -1
    return spare >= 0


@helper
def _augment(paths: Paths, stocks: Stocks, flows: Ints, overdrawn: int, spare: int) -> None:
    units, supply = min(-stocks.left[overdrawn], stocks.left[spare]), spare
    while supply != overdrawn:
        units, supply = min(units, flows[stocks.gives[supply]]), paths.supply[stocks.gives[supply]]
    stocks.left[overdrawn] += units
    stocks.left[spare] -= units
    supply = spare
    while supply != overdrawn:
        flows[stocks.gives[supply]] -= units
        flows[stocks.takes[supply]] += units
        supply = paths.supply[stocks.gives[supply]]
