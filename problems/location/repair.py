"""Closing docks that may not be open, and moving sites until the rest keep their limits."""

import numpy as np

from ..genome import Ints
from ..kernels.compiling import helper, lean
from .cost import Books, audit, book, book_all
from .data import Market

PASSES = 4


@lean
def repair(market: Market, books: Books, genomes: Ints) -> None:
    for row in range(len(genomes)):
        genes = genomes[row]
        book_all(market, books, genes)
        for _ in range(len(books.sites)):
            dock = _dock_to_close(market, books)
            if dock < 0:
                break
            for site in range(len(market.quantity)):
                if genes[site] == dock:
                    _move(market, books, genes, site, dock)
        for _ in range(PASSES):
            moved = False
            for site in range(len(market.quantity)):
                if (
                    audit(market, books, genes[site])[1] > 0
                    or market.leg[site, genes[site]] == np.inf
                ):
                    moved |= _move(market, books, genes, site, -1)
            if not moved:
                break


@helper
def _dock_to_close(market: Market, books: Books) -> int:
    """The least used, if too many are open or they cost too much. Otherwise -1."""
    least, opened, fixed = -1, 0, 0.0
    for dock in range(len(books.sites)):
        if books.sites[dock]:
            opened, fixed = opened + 1, fixed + market.fixed_cost[dock]
            least = dock if least < 0 or books.sites[dock] < books.sites[least] else least
    return (
        least if opened > max(market.max_open, 1) or (fixed > market.budget and opened > 1) else -1
    )


@helper
def _move(market: Market, books: Books, genes: Ints, site: int, barred: int) -> bool:
    """To the open dock and period that break least, and of those the nearest. Say if it moved."""
    at_period = len(market.quantity) + site
    old_dock, old_period = genes[site], genes[at_period]
    book(market, books, site, old_dock, old_period, -1)
    least, nearest, is_stranded = np.inf, np.inf, market.leg[site, old_dock] == np.inf
    if old_dock != barred and not is_stranded:
        least, nearest = _added_excess(market, books, site, old_dock, old_period), -1.0
    for dock in range(len(books.sites)):
        leg = market.leg[site, dock]
        if (
            dock != barred
            and leg < np.inf
            and (books.sites[dock] or dock == old_dock or is_stranded)
        ):
            for period in range(market.earliest[site], market.latest[site] + 1):
                added = _added_excess(market, books, site, dock, period)
                if added < least - market.tolerance or (
                    added <= least + market.tolerance and leg < nearest
                ):
                    least, nearest, genes[site], genes[at_period] = added, leg, dock, period
    book(market, books, site, genes[site], genes[at_period], 1)
    return genes[site] != old_dock or genes[at_period] != old_period


@helper
def _added_excess(market: Market, books: Books, site: int, dock: int, period: int) -> float:
    before = audit(market, books, dock)[1]
    book(market, books, site, dock, period, 1)
    after = audit(market, books, dock)[1]
    book(market, books, site, dock, period, -1)
    return after - before
