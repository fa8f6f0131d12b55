"""What a run starts from, and how its result records that."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from ...problems import Problem, read
from ...problems.plans import PlanSource, read_plans
from ...problems.solution import Plan
from ...tables.errors import recorded_warnings, warn
from ...tables.files.paths import as_text
from ..results.record import versions
from ..results.result import Result

ProblemSource = Problem | str | PathLike[str] | Mapping[str, Any]


def problem_from(source: ProblemSource) -> Problem:
    return source if isinstance(source, Problem) else read(source)


def plans_from(problem: Problem, source: PlanSource | Result) -> tuple[list[Plan], int | None]:
    """Every plan of the source, and which of them is chosen, if it says."""
    return read_plans(problem, source.as_data() if isinstance(source, Result) else source)


def provenance(problem: Problem, findings: dict[str, Any], of_plans: list[str]) -> dict[str, Any]:
    """What was solved, and all the warnings: of the instance, the plans read and the plan found."""
    with recorded_warnings() as of_best:
        if solutions := findings.get("solutions"):
            for message in problem.plan_warnings(solutions[findings.get("chosen", 0)]):
                warn(message)
    record: dict[str, Any] = {"problem": problem.name, "versions": versions()}
    if instance := getattr(problem, "instance", None):
        record |= {"instance": as_text(instance.source), "settings": instance.settings}
    return record | {
        "warnings": [*(instance.warnings if instance else ()), *map(as_text, of_plans), *of_best]
    }
