"""Pictures and HTML, made so that users' text stays text and nothing needs a network."""

import base64
import io
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from ...tables.errors import figure

# A name such as $5 or $x$ is not a formula, and an SVG keeps its text as text.
STYLE: dict[str, Any] = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "crossdock",
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
}


def drawn(draw: Callable[[Figure], None], ending: str) -> bytes | None:
    """Or None if nothing was drawn."""
    content = io.BytesIO()
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        if ending == ".svg":  # the viewer's fonts draw the text, not ours
            warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = Figure(layout="constrained")
        draw(canvas)
        if not canvas.axes:
            return None
        undated = {"CreationDate" if ending == ".pdf" else "Date": None}
        canvas.savefig(content, format=ending[1:], dpi=120, metadata=undated)
    return content.getvalue()


def embedded(draw: Callable[[Figure], None]) -> str | None:
    """The source of an image that is held in its page."""
    content = drawn(draw, ".svg")
    return content and "data:image/svg+xml;base64," + base64.b64encode(content).decode()  # type: ignore[return-value]


def render(template: str, **values: Any) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    templates.filters["figure"] = figure
    templates.tests["numeric"] = _is_numeric
    return templates.get_template(template).render(**values)


def _is_numeric(cell: Any) -> bool:
    """Whether a cell is a figure, which stands to the right."""
    return isinstance(cell, int | float) or bool(
        re.fullmatch(r"[-+−\d][-+−\d.,/e±%<>() to]*", str(cell))
    )
