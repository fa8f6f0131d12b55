"""Checking and costing a plan that the user gives."""

import time
from typing import Any

from ...algorithms.bounds import quick_bound
from ...evaluators import Budget, Meter, Validation
from ...problems.plans import PlanSource
from ...tables.errors import recorded_warnings
from ..results.result import Result
from .environment import interruptible, seeded_globals, usable_cores
from .sources import ProblemSource, plans_from, problem_from, provenance
from .verdict import describe_front


def evaluate(
    problem: ProblemSource,
    plan: PlanSource | Result,
    *,
    replications: int | None = None,
    precision: float | str | None = None,
    seed: int = 1,
    workers: int | None = None,
) -> Result:
    """Cost a plan, or each plan of a front, and list every rule that it breaks.

    Args:
        problem: A `Problem`, or anything that `read` takes.
        plan: A `Result`, a `Solution`, a dictionary of the plan's tables, or the path of a result
            or a plan.
        replications: For a noisy cost, how many fresh replications to average.
        precision: For a noisy cost, the half-width that its 95% interval must reach: a number
            such as 0.5, or a share of the mean such as "1%". Give this or `replications`.
        seed: Chooses the scenarios of those replications.
        workers: How many threads simulate. By default, one for each core.

    Returns:
        A result whose status is `feasible`, or `infeasible` if any plan breaks a rule. It has a
        `bound` where the model has one that needs no search.

    Raises:
        InputError: The instance or the plan cannot be read, or an argument is out of range.
    """
    problem = problem_from(problem)
    meter = Meter(Budget())
    began = time.perf_counter()
    validation = Validation.of(
        seed,
        replications,
        precision,
        workers=usable_cores(workers),
        hurry=lambda: bool(meter.stopped),
    )
    if validation.replications or validation.precision:
        problem.require_noise()
    with interruptible(meter), seeded_globals(validation.seed % 2**32):
        with recorded_warnings() as said:
            plans, chosen = plans_from(problem, plan)
        solutions = [validation.judge(problem, one) for one in plans]
    findings: dict[str, Any] = {"solutions": solutions, "chosen": chosen or 0}
    if broken := [index for index, solution in enumerate(solutions) if not solution.feasible]:
        findings["chosen"] = chosen if chosen in broken else broken[0]
    elif len(problem.objectives) > 1:
        findings = describe_front(
            problem, solutions, {} if chosen is None else {"number": chosen + 1}
        )
    elif (bound := quick_bound(problem, Budget.of())) is not None:
        costs = (solution.objectives[problem.objectives[0]] for solution in solutions)
        findings["bound"] = min(bound, *costs)
    return Result(
        status="infeasible" if broken else "feasible",
        **findings,
        seed=validation.seed,
        seconds=time.perf_counter() - began,
        evaluations=sum(one.estimate["replications"] if one.estimate else 1 for one in solutions),
        stopped=meter.stopped,
        workers=validation.workers,
        **provenance(problem, findings, said),
    ).about(problem)
