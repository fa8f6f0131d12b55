"""The compiled loop: shift a site to another dock or period, alone or with a partner."""

from ...problems.kernels.compiling import helper, nonallocating
from ...problems.kernels.random_numbers import RandomState, below
from ...problems.location.cost import holding_and_excess
from ...problems.location.data import LocationData
from ..core.acceptance import HOPELESS, is_accepted
from ..core.penalties import PenaltyManager, adapted
from .state import Assignment, recount, shift

NOBODY = -1


@nonallocating
def anneal(
    data: LocationData,
    state: Assignment,
    penalties: PenaltyManager,
    hot: float,
    cold: float,
    moves: int,
    random_state: RandomState,
) -> None:
    """Try so many moves while cooling from `hot` to `cold`, and keep the best feasible plan."""
    genes, sites, options = state.genes, len(state.place), state.choices.shape[1]
    weight = state.penalty_weight
    cost, broken, temperature = recount(data, state), 0, hot
    for move in range(moves):
        if move % sites == 0:
            broken = adapt_weights(state, penalties)
            temperature = hot * (cold / hot) ** (move / moves)
        site = below(random_state, sites)
        # Nearer docks come up more often.
        rank = below(random_state, 1 + below(random_state, min(options + 2, 12))) % options
        home, target = genes[site], state.choices[site, rank]
        if home == target and data.periods < 2:
            continue
        other, its_target = _partner(data, state, random_state, site, target)
        legs = data.leg[site, target] - data.leg[site, home]
        if other != NOBODY:
            legs += data.leg[other, its_target] - data.leg[other, genes[other]]
        before = state.holding[home] + weight[home] * state.excess[home]
        before += (state.holding[target] + weight[target] * state.excess[target]) * (home != target)
        # Even if both docks lost all their holding cost and penalty, the move would not pass.
        if not legs - before < HOPELESS * temperature:
            continue
        was, other_was = (home, genes[sites + site]), (genes[other], genes[sites + other])
        shift(data, state, site, target, _any_period(data, state, random_state, site))
        if other != NOBODY:
            shift(data, state, other, its_target, _any_period(data, state, random_state, other))
        at_home = holding_and_excess(data, state.totals, home)
        at_target = holding_and_excess(data, state.totals, target)
        after = at_home[0] + weight[home] * at_home[1]
        after += (at_target[0] + weight[target] * at_target[1]) * (home != target)
        if is_accepted(legs - before + after, temperature, random_state):
            cost += legs
            for dock, (holding, excess) in ((home, at_home), (target, at_target)):
                cost = cost + holding - state.holding[dock]
                broken = broken + (excess > 0) - (state.excess[dock] > 0)
                state.holding[dock], state.excess[dock] = holding, excess
            if not broken and cost < state.best_cost[0] - 1e-9:
                state.best_cost[0] = cost
                for gene in range(len(genes)):
                    state.best_genes[gene] = genes[gene]
        else:
            if other != NOBODY:
                shift(data, state, other, other_was[0], other_was[1])
            shift(data, state, site, was[0], was[1])


@helper
def _any_period(data: LocationData, state: Assignment, random_state: RandomState, site: int) -> int:
    """Half of the time the site's own period, and otherwise any within its window."""
    if data.periods < 2 or below(random_state, 2):
        return state.genes[len(state.place) + site]
    return data.earliest[site] + below(random_state, data.latest[site] - data.earliest[site] + 1)


@helper
def _partner(
    data: LocationData, state: Assignment, random_state: RandomState, site: int, target: int
) -> tuple[int, int]:
    """A site of the same side to swap docks with, or one of the other side that goes along.

    Returns that site, or NOBODY, and the dock that it goes to.
    """
    way, home = below(random_state, 5), state.genes[site]
    source = home if way == 4 and data.periods else target
    if way < 2 - (data.periods == 0) or not state.totals.sites[source]:
        return NOBODY, target
    other = state.members[source, below(random_state, state.totals.sites[source])]
    is_alike = (other < data.suppliers) == (site < data.suppliers)
    if other == site or (home != target and is_alike == (source == home)):
        return NOBODY, target
    return other, target if source == home else home


@helper
def adapt_weights(state: Assignment, penalties: PenaltyManager) -> int:
    """Update each dock's penalty weight, and return how many docks break a limit."""
    broken = 0
    for dock in range(len(state.excess)):
        is_broken = state.excess[dock] > 0
        state.penalty_weight[dock] = adapted(penalties, state.penalty_weight[dock], is_broken)
        broken += is_broken
    return broken
