"""Moving one item of a plan by hand."""

import time
from typing import Any

from ...evaluators import Validation
from ...problems import InputError
from ...problems.moving import HasMoves
from ...problems.options import whole_number
from ...problems.plans import PlanSource
from ...problems.solution import Solution
from ...tables.errors import counted, listed, recorded_warnings
from ..results.result import Result
from .sources import ProblemSource, plan_from, problem_from, provenance


def move(
    problem: ProblemSource,
    plan: PlanSource | Result,
    item: Any,
    to: Any = None,
    at: Any = None,
    *,
    seed: int = 1,
) -> Result:
    """Put one item where you say, time the rest anew, and keep every other choice.

    Args:
        problem: A `Problem`, or anything that `read` takes.
        plan: The plan, in any form that `evaluate` takes. Of a front, its chosen plan counts.
        item: The name of a truck, a shipment, a site, a request, a client or a grouping's item.
        to: The name of its door, trailer, route, dock or group. By default it stays in its own.
        at: Its start, its period, or its place in the order, counted from 1. By default a truck
            keeps its turn, and a stop goes where it costs least.
        seed: Chooses the scenarios of a noisy cost.

    Returns:
        The new plan, whose status is `infeasible` if it breaks a rule. The result's `start` has
        what the given plan costs.

    Raises:
        InputError: A name is unknown, the plan cannot be read, or the problem has no items.
    """
    problem = problem_from(problem)
    if not isinstance(problem, HasMoves):
        raise InputError(f"{problem.name} has no items to move. Edit its plan, and evaluate that.")
    if to is None and at is None:
        raise InputError(f"say where {item} goes, with --to, --at or both.")
    began = time.perf_counter()
    validation = Validation(whole_number("seed", seed, least=0))
    with recorded_warnings() as said:
        given = plan_from(problem, plan)
    before = validation.judge(problem, given)
    after = validation.judge(problem, problem.moved(before.plan, item, to, at))
    findings: dict[str, Any] = {"solutions": [after], "notes": _others_timed_anew(before, after)}
    return Result(
        status="feasible" if after.feasible else "infeasible",
        **findings,
        start={"name": "the plan before the move", "objectives": before.objectives}
        | {"violations": before.violations},
        seed=validation.seed,
        seconds=time.perf_counter() - began,
        evaluations=1,
        **provenance(problem, findings, said),
    ).about(problem)


def _others_timed_anew(before: Solution, after: Solution) -> list[str]:
    """Return a note on the trucks whose start has changed, if the plan is a schedule."""
    old = {row["truck"]: row["start"] for row in before.plan.get("schedule", ())}
    shifts = {
        row["truck"]: round(row["start"] - old[row["truck"]])
        for row in after.plan.get("schedule", ())
        if None not in (row["start"], old.get(row["truck"]))
    }
    largest = sorted(filter(shifts.get, shifts), key=lambda truck: -abs(shifts[truck]))
    names = listed(f"{truck} {shifts[truck]:+,} min" for truck in largest)
    return [f"another start for {counted(len(largest), 'truck')}: {names}."] * bool(largest)
