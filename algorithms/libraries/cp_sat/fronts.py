"""A front of two objectives from CP-SAT: some weighted sums, then the epsilon-constraint method."""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ....evaluators.fronts import Archive, ranges
from ....problems import Floats
from .engine import Formulation, Solver

# The share of the first objective. Where no proof comes, these still spread plans over the front.
WEIGHTS = (0.999, 0.5, 0.02, 0.8, 0.25)
SHARE_FOR_EACH = 0.2
SPREAD_ALREADY = 3
PROVABLE_VARIABLES = 300


class FrontFormulation(Formulation):
    """A model with two objectives."""

    objectives: tuple[Any, Any]
    """In whole numbers from 0 up."""
    scales: Floats
    """How many of those make one unit of each objective."""
    highest: int
    """No plan on the front has more of the second."""

    def solve(self, solver: Solver) -> bool:
        gate = solver.search.gate
        assert gate.incumbent.front is not None
        is_large = len(self.model.proto.variables) > PROVABLE_VARIABLES
        if is_large:
            solver.give_up_proving()
        if is_large or len(gate.incumbent.front.points) < SPREAD_ALREADY:
            for share in WEIGHTS:
                gate.meter.check()
                self._weigh(solver, gate.incumbent.front, np.array([share, 1 - share]))
        (first, second), cap = self.objectives, self.highest
        while cap >= 0:
            gate.meter.check()
            # The least of the first objective under the cap, and the least of the second for that.
            self.model.add(second <= cap)
            self.model.minimize((cap + 1) * first + second)
            within = gate.incumbent.front.genomes[
                gate.incumbent.front.points[:, 1] * self.scales[1] <= cap + 1e-6
            ]
            status = solver.solve(self, within[0] if len(within) else None)
            if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
                return False
            cap = solver.sat.value(second) - 1 if status == cp_model.OPTIMAL else -1
        if self.exact_rules and self.exact_costs:
            gate.proof.complete()
        return True

    def _weigh(self, solver: Solver, front: Archive, shares: Floats) -> None:
        weights = shares / np.maximum(ranges(front.points), front.points[0] / 2)
        whole = np.ceil(1000 * weights / self.scales / (weights / self.scales).max()).astype(int)
        self.model.minimize(cp_model.LinearExpr.weighted_sum(self.objectives, whole.tolist()))
        solver.solve(self, front.genomes[(front.points @ weights).argmin()], SHARE_FOR_EACH)
