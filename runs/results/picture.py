"""The best plan as a picture, with the warnings below it."""

import textwrap
from functools import partial

from matplotlib.figure import Figure

from ...problems import Problem
from ...problems.palette import RED
from ..pages.rendering import drawn
from .record import Record

MOST_IN_A_PICTURE = 6
"""Warnings, which must leave room for the plan."""


def picture(result: Record, problem: Problem | None, ending: str) -> bytes | None:
    return drawn(partial(draw_plan, result, problem), ending)


def draw_plan(result: Record, problem: Problem | None, figure: Figure) -> None:
    if problem and result.best:
        problem.draw(result.best, figure)
        _add_warnings(figure, result.warnings)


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
