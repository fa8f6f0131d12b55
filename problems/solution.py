"""What the checker says of one plan, and what the compiled cost says of many genomes."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .genome import Floats

Rows = list[dict[str, Any]]
Plan = dict[str, Rows]

INFEASIBLE = 1e100
"""Every score from here up belongs to a plan that breaks a rule."""


@dataclass(frozen=True)
class Solution:
    """A plan that has been through the checker.

    Attributes:
        objectives: The value of each objective, by name.
        violations: A sentence for each rule that the plan breaks.
        plan: Its tables by name, each a list of rows.
        breakdown: The parts of the first objective, by name.
        details: Tables that are derived from the plan, such as the load at each door.
        estimate: Of a simulated cost: its `mean`, `std`, `half_width` (95%) and `replications`.
    """

    objectives: dict[str, float]
    violations: list[str] = field(default_factory=list)
    plan: Plan = field(default_factory=dict)
    breakdown: dict[str, float] = field(default_factory=dict)
    details: dict[str, Rows] = field(default_factory=dict)
    estimate: dict[str, Any] | None = None

    @property
    def feasible(self) -> bool:
        """Whether the plan keeps every rule."""
        return not self.violations


class Costs(NamedTuple):
    """What a population costs.

    Attributes:
        objectives: A row for each genome, and a column for each objective.
        violation: How far each genome is from keeping every rule. It is 0 if it does.
    """

    objectives: Floats
    violation: Floats

    @staticmethod
    def joined(parts: "list[Costs]") -> "Costs":
        """Return the costs of several populations, given as `parts`, one after another."""
        return (
            parts[0] if len(parts) == 1 else Costs(*map(np.concatenate, zip(*parts, strict=True)))
        )

    @property
    def penalised(self) -> Floats:
        """Objectives that rank feasible plans first, and the others by their violation."""
        broken = self.violation[:, None]
        return np.where(broken > 0, INFEASIBLE * (1 + broken), self.objectives)

    @property
    def scores(self) -> Floats:
        """One number a genome, lower being better, where there is one objective."""
        return self.penalised[:, 0]
