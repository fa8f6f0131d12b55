"""The acceptance rule of simulated annealing (Metropolis and others 1953), in two forms."""

import math

from ...problems.kernels.compiling import helper
from ...problems.kernels.random_numbers import RandomState, uniform

HOPELESS = 12.0
"""In temperatures. A move that is worse by more would pass 6 times in a million."""


@helper
def is_accepted(delta: float, temperature: float, random_state: RandomState) -> bool:
    """Whether to make a move that changes the cost by `delta`."""
    return delta <= 0 or (
        delta < HOPELESS * temperature and delta < accepted_rise(temperature, random_state)
    )


@helper
def accepted_rise(temperature: float, random_state: RandomState) -> float:
    """The largest rise in cost that passes. Drawn before a move, it lets a bad one end early."""
    return -temperature * math.log(uniform(random_state))
