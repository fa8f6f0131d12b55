"""What a run starts from, and how its result records that."""

from collections.abc import Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from ...problems import Problem, read
from ...problems.plans import PlanSource, read_plan, read_plans
from ...problems.solution import Plan
from ...problems.terms.problem import terms_of
from ...tables.errors import listed, recorded_warnings, warn
from ...tables.files.json_file import parse_json
from ...tables.files.paths import as_text
from ...tables.files.text import read_text
from ..results.record import versions
from ..results.result import Result

ProblemSource = Problem | str | PathLike[str] | Mapping[str, Any]


def problem_from(source: ProblemSource) -> Problem:
    return source if isinstance(source, Problem) else read(source)


def plans_from(problem: Problem, source: PlanSource | Result) -> tuple[list[Plan], int | None]:
    """Every plan of the source, and which of them is chosen, if it says."""
    for message in absent_terms(problem, source):
        warn(message)
    return read_plans(problem, source.as_data() if isinstance(source, Result) else source)


def plan_from(problem: Problem, source: PlanSource | Result) -> Plan:
    """The chosen plan of the source. The rest of a front is not read."""
    for message in absent_terms(problem, source):
        warn(message)
    if isinstance(source, Result):
        source = source.best or source.as_data()
    return read_plan(problem, source)


def absent_terms(problem: Problem, source: PlanSource | Result) -> list[str]:
    """Return a warning if a result was made under terms that the problem does not have."""
    data: Any = {"terms": source.terms} if isinstance(source, Result) else source
    if isinstance(source, str | PathLike) and Path(source).suffix.lower() == ".json":
        with suppress(OSError, ValueError, RecursionError):  # reading the plan says what is wrong
            data = parse_json(read_text(Path(source)), str(source))
    rows = data.get("terms") if isinstance(data, Mapping) else None
    rows = rows if isinstance(rows, list) else []
    names = [
        str(row["name"])
        for row in rows
        if isinstance(row, dict) and "role" in row and "name" in row
    ]
    absent = [name for name in names if name not in {term.name for term in terms_of(problem)}]
    advice = "Add them by --term or with_terms, or they are left out."
    return [
        f"the plan was made with terms that are not given here: {listed(absent)}. {advice}"
    ] * bool(absent)


def provenance(problem: Problem, findings: dict[str, Any], of_plans: list[str]) -> dict[str, Any]:
    """What was solved, and all the warnings: of the instance, the plans read and the plan found."""
    with recorded_warnings() as of_best:
        if solutions := findings.get("solutions"):
            for message in problem.plan_warnings(solutions[findings.get("chosen", 0)]):
                warn(message)
    record: dict[str, Any] = {"problem": problem.name, "versions": versions()}
    record["terms"] = [term.as_data() for term in terms_of(problem)]
    if instance := getattr(problem, "instance", None):
        record |= {"instance": as_text(instance.source), "settings": instance.settings}
    return record | {
        "warnings": [*(instance.warnings if instance else ()), *map(as_text, of_plans), *of_best]
    }
