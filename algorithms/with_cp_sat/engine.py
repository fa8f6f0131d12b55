"""Running CP-SAT under our gate."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

from ortools.sat.python import cp_model

from ...evaluators import Stop
from ...problems import Ints
from ..algorithm import Search

POLL_INTERVAL = 0.01


class Formulation:
    """A model whose objective, divided by `scale`, is never above the true cost."""

    model: cp_model.CpModel
    scale: float
    exact_rules: bool
    """Whether it admits every feasible plan. Only then do its bound and its `infeasible` hold."""
    exact_costs: bool

    def genes(self, value: Callable[[Any], int]) -> Ints:
        raise NotImplementedError

    def hint(self, genes: Ints) -> None:
        raise NotImplementedError


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, search: Search, formulation: Formulation) -> None:
        super().__init__()
        self.search, self.formulation = search, formulation
        self.lost_a_plan = False

    def on_solution_callback(self) -> None:
        try:
            self.search.evaluate(self.formulation.genes(self.value))
        except Stop:
            self.lost_a_plan = True
            self.stop_search()


def solve(
    search: Search, formulation: Formulation, linearization: int, work: float, until: float
) -> bool:
    """Solve for so much work or until that progress, and say whether the model was solved."""
    gate = search.gate
    if gate.best is not None and gate.best.feasible:
        formulation.hint(gate.best.genes)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = search.workers
    solver.parameters.random_seed = search.draw_seed()
    solver.parameters.max_deterministic_time = work
    # Otherwise Ctrl-C would kill Python outright, even after the solve.
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = linearization
    # With several workers, the first would ignore that level.
    solver.parameters.extra_subsolvers.append(("no_lp", "default_lp", "max_lp")[linearization])
    if gate.budget.seconds:
        solver.parameters.max_time_in_seconds = max(gate.budget.seconds - gate.clock.seconds, 0)

    def raise_bound(bound: float) -> None:
        if formulation.exact_rules and math.isfinite(bound):
            gate.raise_bound(bound / formulation.scale)

    solver.best_bound_callback = raise_bound
    reporter = _Reporter(search, formulation)
    # The solver gets a thread, so that this one can hear Ctrl-C and run the callback.
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, formulation.model, reporter)
        try:
            with suppress(Stop):
                while wait([solving], POLL_INTERVAL).not_done and gate.progress < until:
                    gate.check()
        finally:
            while wait([solving], POLL_INTERVAL if gate.stopped else 0).not_done:
                solver.stop_search()
    status = solving.result()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {formulation.model.validate()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise_bound(solver.best_objective_bound)
    is_optimal = status == cp_model.OPTIMAL and formulation.exact_costs and not reporter.lost_a_plan
    is_infeasible = status == cp_model.INFEASIBLE and not (gate.best and gate.best.feasible)
    if formulation.exact_rules and (is_optimal or is_infeasible):
        gate.prove()
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
