"""The books of each dock, and the compiled cost."""

from typing import NamedTuple

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import helper, kernel
from .data import Market


class Books(NamedTuple):
    """What each dock handles."""

    handled: Floats
    """Received, and shipped."""
    change: Floats
    """Of its stock, in each period."""
    sites: Ints


def new_books(market: Market) -> Books:
    docks = len(market.fixed_cost)
    return Books(np.zeros((docks, 2)), np.zeros((docks, market.periods)), np.zeros(docks, np.int64))


@helper
def book(market: Market, books: Books, site: int, dock: int, period: int, sign: int) -> None:
    """Enter a site, or with a sign of -1 strike it out."""
    side, quantity = int(site >= market.suppliers), sign * market.quantity[site]
    books.handled[dock, side] += quantity
    books.sites[dock] += sign
    if market.periods:
        books.change[dock, period] += -quantity if side else quantity


@helper
def book_all(market: Market, books: Books, genes: Ints) -> None:
    for dock in range(len(books.sites)):
        books.sites[dock] = books.handled[dock, 0] = books.handled[dock, 1] = 0
        for period in range(market.periods):
            books.change[dock, period] = 0
    for site in range(len(market.quantity)):
        book(market, books, site, genes[site], genes[len(market.quantity) + site], 1)


@helper
def audit(market: Market, books: Books, dock: int) -> tuple[float, float]:
    """A dock's holding cost, and by how much in all it breaks its limits."""
    limit = market.throughput[dock] + market.tolerance
    room = market.storage[dock] + market.tolerance
    excess = max(books.handled[dock, 0] - limit, 0.0) + max(books.handled[dock, 1] - limit, 0.0)
    stock = held = 0.0
    for period in range(np.uint64(market.periods)):
        stock += books.change[dock, period]
        held += max(stock, 0.0)
        excess += max(-stock - market.tolerance, 0.0) + max(stock - room, 0.0)
    return market.holding_cost[dock] * held, excess


@kernel
def batch_costs(market: Market, books: Books, genomes: Ints) -> tuple[Floats, Floats]:
    costs, violation = np.zeros((len(genomes), 1)), np.zeros(len(genomes))
    typical = market.quantity.mean() + 1e-300
    for row in range(len(genomes)):
        book_all(market, books, genomes[row])
        cost = broken = fixed = 0.0
        for site in range(len(market.quantity)):
            leg = market.leg[site, genomes[row, site]]
            cost, broken = (cost + leg, broken) if leg < np.inf else (cost, broken + 1)
        opened = 0
        for dock in range(len(books.sites)):
            if books.sites[dock]:
                holding, excess = audit(market, books, dock)
                cost, broken = cost + holding, broken + excess / typical
                fixed, opened = fixed + market.fixed_cost[dock], opened + 1
        broken += max(opened - market.max_open, 0) + (
            1 - market.budget / fixed if fixed > market.budget else 0.0
        )
        # However slight, a breach must show in a score.
        costs[row, 0], violation[row] = cost + fixed, broken + 1e-6 * (broken > 0)
    return costs, violation
