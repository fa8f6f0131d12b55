"""What an item would add to the terms at one place, with as few calls of them as can be.

Nothing is known of a term beforehand, so two things are learnt. One is the least that each item
adds to the sums, which is its floor. The other is whether a rule depends on the order of a group.
If not, one call settles all its positions. A thorough step takes neither for granted.

An annealer also learns the most that one move has saved, and asks the terms only about moves that
could pass. One step in a hundred is thorough.
"""

from typing import Any

import numpy as np

from ..kernels.compiling import helper
from .groups import draft_with_item, show_plan
from .state import DRAFT, SUM, TermState
from .totals import breach, differ, part_of, smoothed, value_of

ORDER_FREE, LINEAR, OTHER, IDLE = range(4)
"""The stages in which terms are asked. Each may show that a place is too costly for the next."""
ALIKE = 0.8
"""If the terms seldom save, an item is taken to add this share of its least so far in a group."""


@helper
def begin_insertion(state: TermState) -> float:
    """Serve `begin_item`, and return the weighted sum of the terms so far."""
    status = state.status[0]
    work = state.work[0]
    floor = state.floors[status.item]
    work.insertion += 1
    work.is_exploring = status.is_thorough or floor == np.inf
    status.floor = floor if floor < np.inf else 0.0
    status.may_save = work.is_exploring or not status.is_linear
    cost = 0.0
    for number in range(len(state.terms)):
        term = state.terms[number]
        cost += term.weight * term.total
        status.may_save |= term.groups_over > 0 if term.caps_each_group else term.total > term.cap
    return cost


@helper
def bound_savings(state: TermState) -> float:
    """Serve `most_saved`: at best, the item mends all that is wrong with its group."""
    work = state.work[0]
    slot = state.status[0].group
    group = state.groups[slot]
    if work.is_exploring:
        return np.inf
    if not state.status[0].may_save:
        return 0.0
    if group.bounded_in != work.insertion:
        group.bounded_in = work.insertion
        group.most_saved = 0.0
        for number in range(len(state.terms)):
            term = state.terms[number]
            if not term.caps_each_group:
                group.most_saved += term.penalty * breach(term, smoothed(term))
            elif group.is_counted:
                group.most_saved += term.penalty * breach(term, state.values[slot, number])
            if group.is_counted and term.combine != SUM:
                group.most_saved += term.weight * part_of(term, state.values[slot, number])
    return group.most_saved


@helper
def price(state: TermState) -> float:
    """Serve `price_item`."""
    status = state.status[0]
    work = state.work[0]
    group = state.groups[status.group]
    limit = status.limit + bound_savings(state)
    # With figures, two places in one group differ by more than their order.
    is_priced = group.priced_in == work.insertion and group.size > 0 and state.rows.shape[1] == 1
    first_stage = LINEAR if is_priced and not work.is_exploring else ORDER_FREE
    added = group.order_free_price if first_stage == LINEAR else 0.0
    if added + status.estimate >= limit and not work.is_exploring:
        return np.inf
    is_guessed = work.seldom_saves and is_priced and not work.is_exploring
    if is_guessed and ALIKE * group.least_added - status.floor >= limit:
        return np.inf
    draft_with_item(state)
    if work.has_plan_terms:
        show_plan(state, status.group)
    for stage in range(first_stage, IDLE):
        linear = 0.0
        for number in range(len(state.terms)):
            term = state.terms[number]
            if _stage_of(term) == stage:
                value = value_of(state, number, DRAFT)
                change, penalty = _change(state, number, value)
                linear += change
                added += change + penalty
                if stage == ORDER_FREE:
                    _note_order(state, number, value, is_priced)
        if stage == ORDER_FREE:
            group.priced_in = work.insertion
            group.order_free_price = added
        elif stage == LINEAR:
            group.least_added = min(linear, group.least_added) if is_priced else linear
            floor = min(state.floors[status.item], linear - status.estimate)
            state.floors[status.item] = max(floor, 0.0) if work.seldom_saves else floor
            added -= status.floor
        still_to_come = status.estimate if stage == ORDER_FREE else 0.0
        if added + still_to_come >= limit and not work.is_exploring:
            return np.inf
    return added


@helper
def _stage_of(term: Any) -> int:
    """Return when a term is asked."""
    if term.combine == SUM and term.weight:
        return LINEAR
    if not term.weight and term.cap == np.inf:
        return IDLE
    return ORDER_FREE if term.is_order_free else OTHER


@helper
def _change(state: TermState, number: int, value: float) -> tuple[float, float]:
    """Return what the draft's value adds to a term's weighted value, and to its penalty."""
    term = state.terms[number]
    slot = state.status[0].group
    has_old = state.groups[slot].is_counted or term.is_of_plan
    old = term.total if term.is_of_plan else state.values[slot, number]
    change = part_of(term, value) - (part_of(term, old) if has_old else 0.0)
    if term.caps_each_group:
        excess = breach(term, value) - (breach(term, old) if has_old else 0.0)
    else:
        excess = breach(term, smoothed(term) + change) - breach(term, smoothed(term))
    return term.weight * change, term.penalty * excess


@helper
def _note_order(state: TermState, number: int, value: float, is_priced: bool) -> None:
    """Compare a value with that of another position. If they differ, the order counts."""
    slot = state.status[0].group
    if is_priced and differ(value, state.trial_values[slot, number]):
        state.terms[number].is_order_free = False
        state.journal.terms[number].is_order_free = False
        state.work[0].insertion += 1  # as the prices so far have this term in them
    state.trial_values[slot, number] = value
