"""The status and the plan of a finished search. The checker has the last word on both."""

import math
from dataclasses import replace
from typing import Any

from ..evaluators import Gate, Validation


def verdict(gate: Gate, obstacles: list[str], validation: Validation) -> dict[str, Any]:
    best, problem = gate.best, gate.problem
    solution = validation.judge(problem, problem.decode(best.genes)) if best else None
    if best and solution and solution.feasible:
        cost = solution.objectives[problem.objectives[0]]
        if gate.proven and math.isclose(cost, best.score, abs_tol=1e-9):
            return {"status": "optimal", "solutions": [solution], "bound": cost}
        bound = None if gate.bound is None else min(gate.bound, cost)
        return {"status": "feasible", "solutions": [solution], "bound": bound}
    if gate.proven and not (best and best.feasible):
        return {"status": "infeasible", "notes": obstacles or ["no plan can keep every rule."]}
    notes = ["no feasible plan was found within the budget, and none is ruled out."]
    if solution:
        notes += [f"in the nearest plan, {violation}" for violation in solution.violations]
    return {"status": "unknown", "notes": notes, "bound": gate.bound}


def unvalidated(gate: Gate) -> dict[str, Any]:
    """The best plan, where its validation broke off. The search's own estimate is not reported."""
    problem = gate.problem
    solution = problem.check(problem.decode(gate.best.genes)) if gate.best else None
    if not (solution and solution.feasible):
        return {"status": "unknown"}
    if not problem.noisy:
        return {"status": "feasible", "solutions": [solution]}
    notes = ["the plan has no cost, since its validation broke off. Use evaluate on it."]
    return {"status": "feasible", "solutions": [replace(solution, objectives={})], "notes": notes}
