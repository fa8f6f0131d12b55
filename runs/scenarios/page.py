"""What the page of a what-if shows beside its table."""

from functools import partial
from typing import Any

from matplotlib.figure import Figure

from ...problems.palette import BLUE, ORANGE
from ...problems.solution import Rows
from ...tables.values.rounding import rounded
from ..pages.rendering import embedded
from ..results.result import Result
from ..results.summary import summary

LONGEST_LABEL = 32


def page_values(rows: Rows, objectives: list[str], results: dict[str, Result]) -> dict[str, Any]:
    """Return a chart for each objective, and each scenario's summary."""
    return {
        "charts": {name: embedded(partial(_draw_bars, rows, name)) for name in objectives},
        "summaries": {name: summary(result, result._model) for name, result in results.items()},
    }


def _draw_bars(rows: Rows, objective: str, figure: Figure) -> None:
    figure.set_size_inches(5.5, 0.6 + 0.28 * len(rows))
    axes = figure.subplots()
    values = [row[objective] for row in rows]
    colours = [ORANGE, *[BLUE] * len(rows[1:])]
    bars = axes.barh(range(len(rows)), [value or 0 for value in values], color=colours)
    texts = [r["status"] if r[objective] is None else rounded(r[objective]) for r in rows]
    axes.bar_label(bars, texts, padding=3, size=9)
    names = [row["scenario"] for row in rows]
    labels = [name if len(name) <= LONGEST_LABEL else f"…{name[-LONGEST_LABEL:]}" for name in names]
    axes.set_yticks(range(len(rows)), labels, size=9)
    axes.set(ylim=(len(rows) - 0.5, -0.5), xticks=[], xmargin=0.2)
    axes.set_title(objective.replace("_", " ").capitalize(), size=11, loc="left")
    axes.spines[["top", "right", "bottom"]].set_visible(False)
