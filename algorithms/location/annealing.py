"""Annealing sites over a given set of docks. A dock may break its limits, at a toll that adapts."""

import math
from typing import NamedTuple

import numpy as np

from ...evaluators import Gate
from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper, lean
from ...problems.kernels.random_numbers import Dice, below, new_dice, uniform
from ...problems.location import Location
from ...problems.location.cost import Books, audit, book, book_all, new_books
from ...problems.location.data import Market
from ..core.cooling import cooling

MOVES_IN_A_STINT = 300_000
# A dock's toll settles where it breaks a limit this share of the time.
BROKEN_SHARE, TOLL_RATE = 0.08, 0.05
# In what is typically at stake between a site's two nearest docks.
HOT, COLD = 0.35, 0.008

NOBODY = -1


class State(NamedTuple):
    genes: Ints
    books: Books
    choices: Ints
    """For each site, the docks that it may use, nearest first."""
    members: Ints
    """The sites at each dock, in no order."""
    place: Ints
    holding: Floats
    excess: Floats
    toll: Floats
    best: Ints
    record: Floats
    """The cost of `best`, without fixed costs, and the least toll."""


@helper
def _enter(market: Market, state: State) -> float:
    """Do the books afresh, and return the cost."""
    book_all(market, state.books, state.genes)
    cost = 0.0
    for dock in range(len(state.toll)):
        state.holding[dock], state.excess[dock] = audit(market, state.books, dock)
        state.books.sites[dock], cost = 0, cost + state.holding[dock]
    for site in range(len(state.place)):
        dock = state.genes[site]
        state.members[dock, state.books.sites[dock]] = site
        state.place[site] = state.books.sites[dock]
        state.books.sites[dock] += 1
        cost += market.leg[site, dock]
    return cost


@helper
def _shift(market: Market, state: State, site: int, dock: int, period: int) -> None:
    genes, books, at_period = state.genes, state.books, len(state.place) + site
    book(market, books, site, genes[site], genes[at_period], -1)
    last = state.members[genes[site], books.sites[genes[site]]]
    state.members[genes[site], state.place[site]], state.place[last] = last, state.place[site]
    state.members[dock, books.sites[dock]], state.place[site] = site, books.sites[dock]
    book(market, books, site, dock, period, 1)
    genes[site], genes[at_period] = dock, period


@helper
def _any_period(market: Market, state: State, dice: Dice, site: int) -> int:
    if market.periods < 2 or below(dice, 2):
        return state.genes[len(state.place) + site]
    return market.earliest[site] + below(dice, market.latest[site] - market.earliest[site] + 1)


@helper
def _partner(market: Market, state: State, dice: Dice, site: int, target: int) -> tuple[int, int]:
    """A site of the same side to trade docks with, or one of the other side that goes along."""
    way, home = below(dice, 5), state.genes[site]
    source = home if way == 4 and market.periods else target
    if way < 2 - (market.periods == 0) or not state.books.sites[source]:
        return NOBODY, target
    other = state.members[source, below(dice, state.books.sites[source])]
    is_alike = (other < market.suppliers) == (site < market.suppliers)
    if other == site or (home != target and is_alike == (source == home)):
        return NOBODY, target
    return other, target if source == home else home


@lean
def anneal(market: Market, state: State, hot: float, cold: float, moves: int, dice: Dice) -> None:
    genes, sites, options = state.genes, len(state.place), state.choices.shape[1]
    cost, broken, temperature = _enter(market, state), 0, hot
    for move in range(moves):
        if move % sites == 0:
            broken, temperature = _adapt_tolls(state), hot * (cold / hot) ** (move / moves)
        site = below(dice, sites)
        home = genes[site]
        target = state.choices[site, below(dice, 1 + below(dice, min(options + 2, 12))) % options]
        if home == target and market.periods < 2:
            continue
        other, its_target = _partner(market, state, dice, site, target)
        legs = market.leg[site, target] - market.leg[site, home]
        if other != NOBODY:
            legs += market.leg[other, its_target] - market.leg[other, genes[other]]
        before = state.holding[home] + state.toll[home] * state.excess[home]
        before += (state.holding[target] + state.toll[target] * state.excess[target]) * (
            home != target
        )
        if not legs - before < 10 * temperature:
            continue
        was, other_was = (home, genes[sites + site]), (genes[other], genes[sites + other])
        _shift(market, state, site, target, _any_period(market, state, dice, site))
        if other != NOBODY:
            _shift(market, state, other, its_target, _any_period(market, state, dice, other))
        at_home, at_target = audit(market, state.books, home), audit(market, state.books, target)
        after = at_home[0] + state.toll[home] * at_home[1]
        worse = (
            legs
            - before
            + after
            + (at_target[0] + state.toll[target] * at_target[1]) * (home != target)
        )
        if worse <= 0 or (
            worse < 10 * temperature and uniform(dice) < math.exp(-worse / temperature)
        ):
            cost += legs
            for dock, (holding, excess) in ((home, at_home), (target, at_target)):
                cost = cost + holding - state.holding[dock]
                broken = broken + (excess > 0) - (state.excess[dock] > 0)
                state.holding[dock], state.excess[dock] = holding, excess
            if not broken and cost < state.record[0] - 1e-9:
                state.record[0] = cost
                for gene in range(len(genes)):
                    state.best[gene] = genes[gene]
        else:
            if other != NOBODY:
                _shift(market, state, other, other_was[0], other_was[1])
            _shift(market, state, site, was[0], was[1])


@helper
def _adapt_tolls(state: State) -> int:
    """Return how many docks break a limit."""
    broken, least = 0, state.record[1]
    for dock in range(len(state.toll)):
        is_broken = state.excess[dock] > 0
        toll = state.toll[dock] * (1 + TOLL_RATE * (is_broken - BROKEN_SHARE))
        state.toll[dock], broken = min(max(toll, least), 1e6 * least), broken + is_broken
    return broken


class Annealer:
    def __init__(self, problem: Location, gate: Gate, rng: np.random.Generator) -> None:
        self.problem, self.gate, self.dice = problem, gate, new_dice(rng)

    def cool(
        self, genes: Ints, docks: frozenset[int], warmth: float, moves: int, share: float
    ) -> tuple[float, Ints]:
        """The score and the genes of the best plan found, or of the last if none is feasible."""
        market = self.problem.market
        state, stake = self._load(genes, np.array(sorted(docks)))
        sites = np.arange(len(market.leg))
        if np.isinf(market.leg[sites, state.genes[sites]]).any():
            return math.inf, genes
        heat = (HOT / COLD) ** warmth
        try:
            for granted, *cooled in cooling(self.gate, moves, share, MOVES_IN_A_STINT):
                hot, cold = (COLD * stake * heat ** (1 - part) for part in cooled)
                before = state.record[0]
                anneal(market, state, hot, cold, granted, self.dice)
                if state.record[0] < before and granted > MOVES_IN_A_STINT / 2:
                    self.gate.incumbent.cost_and_add(state.best)
        finally:
            genes = state.best if state.record[0] < math.inf else state.genes
            score = self.gate.incumbent.cost_and_add(genes)
        return score, genes

    def _load(self, genes: Ints, docks: Ints) -> tuple[State, float]:
        market, genes = self.problem.market, genes.copy()
        (sites, count), legs = market.leg.shape, market.leg[:, docks]
        choices = docks[legs.argsort(axis=1, kind="stable")]
        # Sites leave closed docks, and go over to a new dock that is their nearest.
        is_new = np.bincount(genes[:sites], minlength=count) == 0
        goes = np.isin(genes[:sites], docks, invert=True) | is_new[choices[:, 0]]
        goes |= np.isinf(market.leg[np.arange(sites), genes[:sites]])
        genes[:sites][goes] = choices[goes, 0]
        two = np.nan_to_num(np.sort(legs, axis=1)[:, :2], posinf=0)
        typical = market.quantity.mean() or 1.0
        holding = market.holding_cost[docks].mean() * typical * (market.periods > 0)
        stake = float(np.abs(two[:, -1] - two[:, 0]).mean() + holding) or 1.0
        members, place = np.empty((count, sites), np.int64), np.empty(sites, np.int64)
        amounts = np.zeros(count), np.zeros(count), np.full(count, stake / typical)
        record = np.array([math.inf, 0.05 * stake / typical])
        books = new_books(market)
        return State(genes, books, choices, members, place, *amounts, genes.copy(), record), stake
