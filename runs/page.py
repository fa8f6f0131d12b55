"""A result as a picture, and as one HTML file that works offline."""

import base64
import io
import warnings
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from ..problems import Problem
from ..problems.errors import figure
from ..problems.solution import Rows
from .outputs import grid
from .picking import points_of
from .result import Result
from .summary import summary

# A name such as $5 or $x$ is not a formula, and an SVG keeps its text as text.
STYLE = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "crossdock"}


def picture(result: Result, problem: Problem | None, ending: str) -> bytes | None:
    if problem is None or result.best is None:
        return None
    content = io.BytesIO()
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        if ending == ".svg":  # the viewer's fonts draw the text, not ours
            warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = Figure(layout="constrained")
        problem.draw(result.best, canvas)
        if not canvas.axes:
            return None
        canvas.savefig(content, format=ending[1:], dpi=120, metadata={"Date": None})
    return content.getvalue()


def page(result: Result, problem: Problem | None) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["figure"] = figure
    best, front = result.best, _front(result, problem)
    tables: dict[str, Rows] = {}
    drawing = None
    if best and not (front and front["gantt"]):
        drawing = picture(result, problem, ".svg")
        tables = problem.present(best) if problem else best.plan | best.details
    tables = tables | {"operators": result.operators}
    return templates.get_template("result.html").render(
        result=result,
        front=front,
        summary=summary(result),
        troubles=result.notes + (best.violations if best else []),
        picture=drawing and base64.b64encode(drawing).decode(),
        tables={name: grid(rows) for name, rows in tables.items() if rows},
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
