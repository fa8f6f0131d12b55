"""The compiled loop: ruin and recreate under annealing, as in SISR (Christiaens and Vanden Berghe).

A vehicle's limits always hold, so a site may stay unassigned, at a penalty that grows while it
does. A dock may break its throughput or its balance, at a penalty that adapts.
"""

from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper, nonallocating
from ...problems.kernels.random_numbers import RandomState, below, uniform
from ...problems.routing.data import RoutingData
from ..core.acceptance import accepted_rise
from ..core.penalties import PenaltyManager, adapted
from ..core.ruins import Ruins, draw_ruin
from .neighbours import Neighbours
from .packing import pack_routes
from .recreate import recreate
from .ruin import change_base, remove_strings
from .showing import show_all, show_changes
from .state import OFF, RouteSet, route_of, stop_of, undo, unlink

BASE_SHARE, BOTH_SIDES_SHARE = 0.05, 0.25
"""Of the steps: those that move a route to another base, and those that ruin both sides."""


class Memory(NamedTuple):
    """What a run remembers from one batch to the next, beside its routes."""

    best_routes: Ints
    """As `pack_routes` writes them."""
    best_cost: Floats
    """One number, without the docks' fixed costs."""
    unassigned_penalty: Floats
    """Of each site."""
    penalty_growth: float
    """What that penalty rises by in each step for which the site stays unassigned."""
    were_unassigned: Ints
    sort_keys: Floats


@nonallocating
def anneal(
    data: RoutingData,
    neighbours: Neighbours,
    state: RouteSet,
    memory: Memory,
    penalties: PenaltyManager,
    ruins: Ruins,
    hot: float,
    cold: float,
    steps: int,
    random_state: RandomState,
) -> int:
    """Do so many steps while cooling from `hot` to `cold`, and keep the best feasible plan.

    With no operators in `ruins`, it removes strings by itself. Returns the steps that it did, which
    are fewer if an operator was at fault.
    """
    if len(ruins.entries):
        show_all(data, state, ruins.plan)
    totals, temperature, factor = state.totals[0], hot, (cold / hot) ** (1 / steps)
    for step in range(steps):
        cost, excess, unassigned = totals.cost, totals.excess, totals.unassigned
        for index in range(unassigned):
            memory.were_unassigned[index] = site = state.unassigned[index]
            memory.unassigned_penalty[site] += memory.penalty_growth
        before = _penalised_cost(state, memory)
        limit = before + accepted_rise(temperature, random_state)
        totals.entries, temperature = 0, temperature * factor
        chosen = _ruin(data, neighbours, state, ruins, random_state)
        if chosen != OFF and ruins.entries[chosen].fault:
            return step
        # Unless it bridges a missing link, a site only adds cost. So a step can fail early.
        early_limit = np.inf if data.has_gaps else limit
        is_whole = recreate(data, neighbours, state, random_state, memory.sort_keys, early_limit)
        if not (is_whole and _penalised_cost(state, memory) <= limit):
            undo(data, state)
            totals.cost, totals.excess, totals.unassigned = cost, excess, unassigned
            for index in range(unassigned):
                state.unassigned[index] = memory.were_unassigned[index]
        elif len(ruins.entries):
            show_changes(data, state, ruins.plan)
            if chosen != OFF:
                ruins.entries[chosen].improved += _penalised_cost(state, memory) < before * (
                    1 - 1e-12
                )
        is_broken = totals.excess > data.tolerance / 2
        if state.has_dock_rules:
            totals.penalty_weight = adapted(penalties, totals.penalty_weight, is_broken)
        if totals.cost < memory.best_cost[0] * (1 - 1e-12) and not (is_broken or totals.unassigned):
            memory.best_cost[0] = totals.cost
            pack_routes(data, state, memory.best_routes)
    return steps


@helper
def _penalised_cost(state: RouteSet, memory: Memory) -> float:
    """The cost, with the penalties on docks and on unassigned sites."""
    totals = state.totals[0]
    cost = totals.cost + totals.penalty_weight * totals.excess
    for index in range(totals.unassigned):
        cost += memory.unassigned_penalty[state.unassigned[index]]
    return cost


@helper
def _ruin(
    data: RoutingData,
    neighbours: Neighbours,
    state: RouteSet,
    ruins: Ruins,
    random_state: RandomState,
) -> int:
    """Take sites off their routes, or sometimes change a route's base.

    Return the operator, or OFF.
    """
    totals, seed = state.totals[0], neighbours.seeds[below(random_state, len(neighbours.seeds))]
    if totals.unassigned and below(random_state, 2):
        seed = state.unassigned[below(random_state, totals.unassigned)]
    elif (
        len(neighbours.dock) > 1 + (data.suppliers > 0)
        and uniform(random_state) < BASE_SHARE
        and stop_of(state, seed).route != OFF
    ):
        change_base(data, neighbours, state, random_state, seed)
        if below(random_state, 2) or len(ruins.entries):
            return OFF
    if len(ruins.entries):
        chosen, count = draw_ruin(ruins, random_state)
        totals.stamp += 1
        for place in range(count):
            number = stop_of(state, ruins.items[place]).route
            if number != OFF:
                route_of(state, number).ruined = totals.stamp
                unlink(data, state, ruins.items[place])
        return chosen if count else OFF
    for _ in range(1 + (data.suppliers > 0 and uniform(random_state) < BOTH_SIDES_SHARE)):
        remove_strings(data, neighbours, state, random_state, seed)
        seed = neighbours.across[seed]
    return OFF
