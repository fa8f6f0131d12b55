"""Ruin operators within a kernel: what they see of the plan, and the checks on what they return."""

from typing import Any, NamedTuple

import numpy as np

from ...problems import Floats, InputError, Ints
from ...problems.kernels.callbacks import RAISED, Callback, CompiledCallback, PythonCallback
from ...problems.kernels.compiling import helper
from ...problems.kernels.intrinsics import WRONG_LENGTH, WRONG_TYPE, call, copy_result, load
from ...problems.kernels.random_numbers import RandomState
from ...problems.read_only import read_only
from ..framework.search import Search
from ..operators import Operator
from ..operators.table import OperatorTable, draw_entry

NONE = -1
"""The group of an item that is in none, and the neighbour of one at the end of its group."""
UNKNOWN_ITEM, REPEATED_ITEM = -4, -5

FUNCTION: Any = None
CONTEXT: Any = None
"""`CompiledCallback` fills these two in."""


class RuinState(NamedTuple):
    """The `state` that a ruin operator gets. All its arrays are read-only.

    Attributes:
        data: The instance, as `problem.data` gives it.
        group: For each item, the number of the route, door, dock or path that holds it, or -1.
        position: Its place in that group, from 0. It is 0 where groups have no order.
        before: The item before it in its group, or -1.
        after: The item after it, or -1.
        cost: What it costs where it is.
        size: For each group, how many items it holds.
    """

    data: Any
    group: Ints
    position: Ints
    before: Ints
    after: Ints
    cost: Floats
    size: Ints


class Ruins(NamedTuple):
    """What a kernel needs to ruin a plan."""

    entries: Any
    """Of an `OperatorTable`."""
    plan: RuinState
    """Without `data`, and writable: the kernel keeps it up to date."""
    items: Ints
    """Those that the last ruin named come first."""
    is_named: Any


class RuinOperators:
    """The run's ruin operators, ready for one worker's kernel."""

    def __init__(self, search: Search, rng: np.random.Generator, items: int, groups: int) -> None:
        self._problem, self._rng, breeder = search.problem, rng, search.breeder
        group, before, after = np.full((3, items), NONE)
        position, size = np.zeros(items, np.int64), np.zeros(groups, np.int64)
        self._plan = RuinState(None, group, position, before, after, np.zeros(items), size)
        self._items = np.zeros(items, np.int64)
        indices = breeder.indices("ruin")
        self._operators = [breeder.operators[index] for index in indices]
        self._table = OperatorTable(
            breeder.tally, indices, list(map(self._callback, self._operators))
        )
        self.are_compiled = self._table.is_compiled
        self.for_kernel = Ruins(self._table.entries, self._plan, self._items, np.zeros(items, bool))

    def settle(self) -> None:
        """After a batch: update the tally, and raise `InputError` if an operator was at fault."""
        if (failed := self._table.settle()) is None:
            return
        operator, fault, count = (
            self._operators[failed],
            self._table.entries["fault"][failed],
            len(self._items),
        )
        if fault == RAISED:
            raise operator.raised(self._state_for(operator), self._rng)
        faults = {
            WRONG_TYPE: "must return a list or a flat array of whole numbers",
            WRONG_LENGTH: "returned more items than there are",
            UNKNOWN_ITEM: f"returned the item {self._items[0]}, which does not exist",
            REPEATED_ITEM: f"returned the item {self._items[0]} twice",
        }
        raise InputError(
            f"{operator.title} {faults[fault]}. Name items from 0 to {count - 1}, each once."
        )

    def _state_for(self, operator: Operator) -> RuinState:
        return read_only(self._plan._replace(data=operator.data_for(self._problem)))

    def _callback(self, operator: Operator) -> Callback:
        state, rng, items = self._state_for(operator), self._rng, self._items
        if operator.runs_compiled:
            arguments = state, rng, operator.option_values, items
            return CompiledCallback(_compiled_ruin, operator.function, arguments, operator.title)

        def ruin() -> int:
            returned = operator.guarded(state, rng)
            try:
                named = np.asarray(sorted(returned) if isinstance(returned, set) else returned)
            except (TypeError, ValueError):
                return WRONG_TYPE
            if named.ndim != 1 or (named.dtype.kind not in "iu" and len(named)):
                return WRONG_TYPE
            if len(named) > len(items):
                return WRONG_LENGTH
            items[: len(named)] = named
            return len(named)

        return PythonCallback(ruin)


def _compiled_ruin(address: int) -> int:
    state, rng, options, items = load(address, CONTEXT)
    arguments = (state, rng) + options  # noqa: RUF005
    try:
        return copy_result(FUNCTION(*arguments), items)
    except Exception:
        return RAISED


@helper
def draw_ruin(ruins: Ruins, random_state: RandomState) -> tuple[int, int]:
    """Call one of the operators.

    Return its entry, and how many items it named: below 0 on a fault.
    """
    chosen = draw_entry(ruins.entries, random_state)
    entry, items = ruins.entries[chosen], ruins.items
    count = call(entry.address, entry.context)
    entry.fault = min(count, 0)
    for place in range(count):
        item = items[place]
        if not 0 <= item < len(items) or ruins.is_named[item]:
            entry.fault = REPEATED_ITEM if 0 <= item < len(items) else UNKNOWN_ITEM
            items[0] = item  # for the error's message
            return chosen, entry.fault
        ruins.is_named[item] = True
    for place in range(count):
        ruins.is_named[items[place]] = False
    return chosen, count


@helper
def show_item(plan: RuinState, item: int, group: int, cost: float) -> None:
    """Tell the operators where an item is."""
    if plan.group[item] != NONE:
        plan.size[plan.group[item]] -= 1
    if group != NONE:
        plan.size[group] += 1
    plan.group[item], plan.cost[item] = group, cost


@helper
def show_order(plan: RuinState, item: int, before: int) -> None:
    """Tell them that an item follows another, or NONE. A group is shown from its first item on."""
    plan.before[item], plan.after[item] = before, NONE
    plan.position[item] = 0 if before == NONE else plan.position[before] + 1
    if before != NONE:
        plan.after[before] = item
