"""A result as a picture, and as one HTML file that works offline."""

import base64
import io
import warnings
from pathlib import Path

import jinja2
import matplotlib
from matplotlib.figure import Figure

from ..problems import Problem
from ..problems.errors import figure
from .outputs import grid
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
    best, drawing = result.best, picture(result, problem, ".svg")
    tables = (best.plan | best.details if best else {}) | {"operators": result.operators}
    return templates.get_template("result.html").render(
        result=result,
        summary=summary(result),
        troubles=result.notes + (best.violations if best else []),
        picture=drawing and base64.b64encode(drawing).decode(),
        tables={name: grid(rows) for name, rows in tables.items() if rows},
    )
