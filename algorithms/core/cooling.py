"""The cooling schedule."""

import math
from collections.abc import Iterator

from ...evaluators import Gate


def cooling(gate: Gate, steps: int, share: float, stint: int) -> Iterator[tuple[int, float, float]]:
    """Pay for stints of a cooling, which ends after so many steps or that share of the budget.

    Each is its steps, and how far from 0 to 1 the cooling has come at its start and at its end.
    """
    began, done, cooled = gate.meter.progress, 0, 0.0
    share = max(min(share, 1 - began), 1e-3)
    steps = math.ceil(min(steps, share * (gate.meter.budget.evaluations or math.inf)))
    while cooled < 1:
        granted = gate.meter.charge(min(stint, steps - done))
        done += granted
        yield granted, cooled, max(cooled, done / steps)
        cooled = max(done / steps, (gate.meter.progress - began) / share)
