"""A result as a picture, and as one HTML file that works offline."""

from functools import partial
from typing import Any

from ..problems import Problem
from ..problems.solution import Rows
from .outputs import grid
from .picking import points_of
from .rendering import drawn, embedded, render
from .result import Result
from .summary import spreads, summary


def picture(result: Result, problem: Problem | None, ending: str) -> bytes | None:
    return drawn(partial(problem.draw, result.best), ending) if problem and result.best else None


def page(result: Result, problem: Problem | None) -> str:
    best, front = result.best, _front(result, problem)
    tables: dict[str, Rows] = {}
    drawing = None
    if best and not (front and front["gantt"]):
        drawing = embedded(partial(problem.draw, best)) if problem else None
        tables = problem.present(best) if problem else best.plan | best.details
    tables = {
        name: rows for name, rows in (tables | {"operators": result.operators}).items() if rows
    }
    return render(
        "result.html",
        result=result,
        front=front,
        summary=summary(result),
        troubles=result.notes + (best.violations if best else []),
        picture=drawing,
        tables={
            n: spreads(rows) if n == "simulation" else grid(rows) for n, rows in tables.items()
        },
        versions=result.versions,
    )


def _front(result: Result, problem: Problem | None) -> dict[str, Any] | None:
    if result.best is None or len(result.best.objectives) < 2:
        return None
    baseline = result.baseline
    return {
        "names": [name.replace("_", " ") for name in result.best.objectives],
        "points": points_of(result.solutions).tolist(),
        "chosen": result.chosen,
        "baseline": baseline
        and {"name": baseline["name"], "point": list(baseline["objectives"].values())},
        "gantt": problem and problem.gantt(result.solutions),
    }
