"""Large neighbourhood search (Shaw 1998): ruin and recreate, under annealing.

The loop is written once. `lns_kernel` compiles a copy of it around one model's functions.
"""

from collections.abc import Callable
from typing import Any, Generic

import numpy as np

from ...problems.kernels.compiling import nonallocating, specialised
from ...problems.kernels.random_numbers import RandomState, below
from ..framework.algorithm import Adaptive, Algorithm, OperatorChoice
from ..framework.search import P
from .acceptance import is_accepted
from .ruins import RuinOperators, Ruins, draw_ruin
from .state import Batching

take_out: Any = None
"""(model, item)"""
put_back: Any = None
"""(model, item, random_state): where it costs least. It returns whether there was a place."""
penalised_cost: Any = None
"""(model): only its changes matter."""
keep: Any = None
"""(model, ruins, count): accept the step, and show the plan in `ruins.plan`. 0 items mean all."""
restore: Any = None
"""(model, ruins, count): take the step back."""


class Lns(Algorithm[P], Generic[P]):
    """The options of every `lns`."""

    name = "lns"
    credits_operators = True

    ruin: OperatorChoice = "related+random"
    adaptive: Adaptive = False


def lns_kernel(name: str, **functions: Any) -> Callable[..., int]:
    """The loop for one model, given the five functions that are described above."""
    return nonallocating(specialised(_ruin_and_recreate, name, **functions))


def lns_batching(ruins: RuinOperators, effort: float, most_steps: int, **others: Any) -> Batching:
    """`effort` is how many of the model's plain moves one step is worth."""
    first_steps = np.inf if ruins.are_compiled else 20
    return Batching(most_steps, first_steps=first_steps, effort=effort, **others)


def _ruin_and_recreate(
    model: Any, ruins: Ruins, hot: float, cold: float, steps: int, random_state: RandomState
) -> int:
    """Do so many steps while cooling from `hot` to `cold`. Return how many, fewer on a fault."""
    items, factor = ruins.items, (cold / hot) ** (1 / steps) if hot > 0 else 1.0
    keep(model, ruins, 0)
    for step in range(steps):
        chosen, count = draw_ruin(ruins, random_state)
        if count < 0:
            return step
        before, is_whole, hot = penalised_cost(model), True, hot * factor
        for place in range(count):
            other = place + below(random_state, count - place)
            items[place], items[other] = items[other], items[place]
            take_out(model, items[place])
        for place in range(count):
            is_whole = is_whole and put_back(model, items[place], random_state)
        change = penalised_cost(model) - before
        if count and is_whole and is_accepted(change, hot, random_state):
            ruins.entries[chosen].improved += change < -1e-9 * (1 + abs(before))
            keep(model, ruins, count)
        elif count:
            restore(model, ruins, count)
    return steps
