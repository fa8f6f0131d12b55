"""A result as one HTML file that works offline."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from plotly.offline import get_plotlyjs

from ...problems import Problem
from ...problems.presentation import Handout, HasGantt, HasMap
from ...problems.solution import Rows
from ..pages.rendering import embedded, render
from ..pages.tables import table_html
from ..pages.weights import draw_weights
from .grids import grid
from .history import weight_curves
from .picking import points_of
from .record import Record
from .summary import spreads, summary

MOST_CELLS = 110_000
"""In the tables of all the plans of a front. It keeps a page under 10 MB."""


def page(result: Record, problem: Problem | None) -> str:
    best = result.best
    plans = _plans(result, problem)
    charts: dict[str, Any] = {"front": _front(result, problem)}
    drawing = None
    if best and isinstance(problem, HasGantt):
        charts["gantt"] = problem.gantt([result.solutions[number] for number in plans])
    elif best and isinstance(problem, HasMap):
        charts["map"] = problem.plan_map(best).as_data()
    elif best and problem:
        drawing = embedded(partial(problem.draw, best))
    curves = weight_curves(result.operator_weights)
    return render(
        "result.html",
        result=result,
        plans=plans,
        charts=charts | {"chosen": result.chosen, "held": list(plans)},
        plotly=get_plotlyjs() if any(charts.values()) else "",
        picture=drawing,
        operators=table_html(grid(result.operators)) if result.operators else None,
        weights=embedded(partial(draw_weights, curves)) if curves else None,
        versions=result.versions,
    )


def _plans(result: Record, problem: Problem | None) -> dict[int, dict[str, Any]]:
    """The chosen plan, and of a front as many others as there is room for, evenly spread."""
    chosen = _plan(result, problem)
    count = len(result.solutions)
    room = min(MOST_CELLS // max(chosen["cells"], 1) - 1, count)
    others = set(np.linspace(0, count - 1, max(room, 0)).round().astype(int).tolist())
    return {result.chosen: chosen} | {
        number: _plan(replace(result, chosen=number), problem)
        for number in sorted(others - {result.chosen})
    }


def _plan(result: Record, problem: Problem | None) -> dict[str, Any]:
    tables: dict[str, Rows] = {}
    if best := result.best:
        tables = problem.present(best) if problem else best.plan | best.details
    handouts = problem.handouts if problem else {}
    covered = {handout.covers for handout in handouts.values()}
    grids = {
        name: spreads(rows) if name == "simulation" else grid(rows)
        for name, rows in sorted(tables.items(), key=lambda pair: pair[0] not in handouts)
        if rows and name not in covered
    }
    return {
        "summary": summary(result, problem),
        "troubles": result.notes + (best.violations if best else []),
        "cells": sum(len(rows) * len(rows[0]) for rows in grids.values()),
        "tables": [
            {"name": name, "rows": len(rows) - 1, "columns": len(rows[0])}
            | {"html": table_html(rows), "handout": handouts.get(name)}
            | {"minor": _minor_columns(rows[0], handouts.get(name))}
            for name, rows in grids.items()
        ],
    }


def _minor_columns(headings: list[str], handout: Handout | None) -> list[int]:
    """Return the numbers of those that a phone leaves out at first."""
    shown = handout.on_a_phone if handout else ()
    return [number for number, name in enumerate(headings, 1) if shown and name not in shown]


def _front(result: Record, problem: Problem | None) -> dict[str, Any] | None:
    if result.best is None or len(result.best.objectives) < 2 or len(result.solutions) < 2:
        return None
    baseline = result.baseline
    units = problem.figure_units if problem else {}
    return {
        "names": [name.replace("_", " ") for name in result.best.objectives],
        "units": [units.get(name, "") for name in result.best.objectives],
        "points": points_of(result.solutions).tolist(),
        "feasible": [solution.feasible for solution in result.solutions],
        "baseline": baseline
        and {"name": baseline["name"], "point": list(baseline["objectives"].values())},
    }
