"""A result as a picture, and as one HTML file that works offline."""

import textwrap
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from ...problems import Problem
from ...problems.palette import RED
from ...problems.presentation import HasGantt
from ...problems.solution import Rows
from ..pages.rendering import drawn, embedded, render
from ..pages.weights import draw_weights
from .grids import grid
from .history import weight_curves
from .picking import points_of
from .record import Record
from .summary import spreads, summary

MOST_IN_A_PICTURE = 6
"""Warnings, which must leave room for the plan."""


def picture(result: Record, problem: Problem | None, ending: str) -> bytes | None:
    def draw(figure: Figure) -> None:
        if problem and result.best:
            problem.draw(result.best, figure)
            _add_warnings(figure, result.warnings)

    return drawn(draw, ending)


def _add_warnings(figure: Figure, warnings: list[str]) -> None:
    """Below the picture, in a strip that is added to its height."""
    if not warnings:
        return
    texts = [f"Warning: {warning}" for warning in warnings[:MOST_IN_A_PICTURE]]
    if rest := len(warnings[MOST_IN_A_PICTURE:]):
        texts.append(f"And {rest} more, which the page and the workbook list.")
    width, height = figure.get_size_inches()
    lines = [line for text in texts for line in textwrap.wrap(text, int(14 * width))]
    strip = 0.15 * len(lines) + 0.1
    figure.set_size_inches(width, height + strip)
    share = strip / (height + strip)
    figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
    figure.text(0.01, share, "\n".join(lines), size=8, color=RED, va="top")


def page(result: Record, problem: Problem | None) -> str:
    best, front = result.best, _front(result, problem)
    tables: dict[str, Rows] = {}
    drawing = None
    gantt = front and front["gantt"]
    if best:
        drawing = embedded(partial(problem.draw, best)) if problem and not gantt else None
        tables = problem.present(best) if problem else best.plan | best.details
    for name in gantt["tables"] if gantt else ():  # the page draws these for any plan of the front
        del tables[name]
    tables = {
        name: rows for name, rows in (tables | {"operators": result.operators}).items() if rows
    }
    curves = weight_curves(result.operator_weights)
    return render(
        "result.html",
        result=result,
        front=front,
        of_one_plan=[*tables.keys() - {"operators"}] if len(result.solutions) > 1 else [],
        summary=summary(result),
        troubles=result.notes + (best.violations if best else []),
        picture=drawing,
        weights=embedded(partial(draw_weights, curves)) if curves else None,
        tables={
            n: spreads(rows) if n == "simulation" else grid(rows) for n, rows in tables.items()
        },
        versions=result.versions,
    )


def _front(result: Record, problem: Problem | None) -> dict[str, Any] | None:
    if result.best is None or len(result.best.objectives) < 2:
        return None
    baseline = result.baseline
    return {
        "names": [name.replace("_", " ") for name in result.best.objectives],
        "points": points_of(result.solutions).tolist(),
        "chosen": result.chosen,
        "feasible": [solution.feasible for solution in result.solutions],
        "baseline": baseline
        and {"name": baseline["name"], "point": list(baseline["objectives"].values())},
        "gantt": problem.gantt(result.solutions) if isinstance(problem, HasGantt) else None,
    }
