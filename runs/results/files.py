"""Writing a result in the form that a path's ending asks for."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...problems import InputError, Problem
from ...tables import check_target, write_tables
from ...tables.files.atomic import replacing, write_text
from ...tables.files.json_file import write_json
from ...tables.forms import ending
from ...tables.values.spelling import squeezed
from .grids import grid
from .record import Record

RESULT_ENDINGS = (".json", ".xlsx", ".html", ".png", ".svg", "")


def result_endings(problem: Problem | None) -> list[str]:
    return [*(problem.plan_files if problem else ()), *RESULT_ENDINGS]


def write_result(result: Record, problem: Problem | None, target: Path) -> None:
    check_target(target, result_endings(problem), [result.instance])
    form = ending(target)
    if form == ".json":
        write_json(target, result.as_data())
    elif form in (".xlsx", ""):
        write_tables(target, _grids(result, problem))
    elif problem and form in problem.plan_files:
        write_text(target, problem.plan_files[form].format(result.best) if result.best else "")
    else:
        from .page import page, picture

        content = (
            page(result, problem).encode() if form == ".html" else picture(result, problem, form)
        )
        if content is None:
            raise InputError(f"{target}: there is no picture of this result. Write it as .json.")
        with replacing(target) as draft:
            draft.write_bytes(content)


def _grids(result: Record, problem: Problem | None) -> dict[str, Any]:
    """The plan comes first. A table is written even if it is empty, to replace any stale one."""
    schemas = problem.plan_tables if problem else ()
    grids: dict[str, Any] = {s.name: [[column.name for column in s.columns]] for s in schemas}
    grids |= {name: [] for name in (problem.detail_tables if problem else ())}
    if best := result.best:
        tables = problem.present(best) if problem else best.plan | best.details
        grids |= {name: grid(rows) for name, rows in tables.items() if rows}
    ours: dict[str, Any] = {}
    if len(problem.objectives if problem else result.solutions) > 1:
        ours["front"] = grid(
            [
                {"number": index + 1, **solution.objectives, "chosen": "yes" * (solution is best)}
                for index, solution in enumerate(result.solutions)
            ]
        )
    violations = best.violations if best else []
    ours |= {
        "warnings": [["warning"], *([warning] for warning in result.warnings)],
        "summary": [("item", "value"), *_items(result)],
        "violations": [["violation"], *([violation] for violation in violations)],
        "operators": grid(result.operators),
        "history": grid(result.history),
        "operator_weights": grid(result.operator_weights),
    }
    # A user's problem may have a table of one of these names, which must not be lost.
    theirs = set(map(squeezed, grids))
    return grids | {f"result_{n}" if n in theirs else n: rows for n, rows in ours.items()}


def _items(result: Record) -> Iterator[tuple[str, Any]]:
    data = result.as_data()
    yield from ((key, data.pop(key)) for key in ("problem", "status"))
    del data["chosen"]  # the front marks it
    yield from (("warning", warning) for warning in result.warnings)
    if best := result.best:
        yield from best.objectives.items()
        yield from ((f"estimate.{name}", value) for name, value in (best.estimate or {}).items())
        yield from ((f"breakdown.{name}", value) for name, value in best.breakdown.items())
    yield from (("note", note) for note in result.notes)
    for key, value in data.items():
        if isinstance(value, dict):
            for name, part in value.items():
                yield f"{key}.{name}", str(part) if isinstance(part, list | dict) else part
        elif not isinstance(value, list | None):
            yield key, value
