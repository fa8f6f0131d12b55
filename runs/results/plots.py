"""`Result.plot`: the plan, the front or the convergence, as a Matplotlib figure."""

import io
import itertools

import matplotlib
from matplotlib.figure import Figure

from ...problems import InputError, Problem
from ...problems.palette import BLUE, GREEN, RED
from ...tables.errors import unknown
from ..pages.rendering import STYLE
from .picking import points_of
from .picture import draw_plan
from .record import Record


class ShownFigure(Figure):
    """A notebook shows it even if pyplot has not been imported."""

    def _repr_png_(self) -> bytes:
        with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
            self.savefig(content := io.BytesIO(), format="png")
        return content.getvalue()


def plot(result: Record, problem: Problem | None, what: str | None) -> Figure:
    drawers = {"front": _draw_front, "plan": draw_plan, "convergence": _draw_convergence}
    if what is not None and what not in drawers:
        raise InputError(unknown("plot", what, drawers))
    for name in [what] if what else drawers:
        with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
            drawers[name](result, problem, figure := ShownFigure(layout="constrained"))
        if figure.axes:
            return figure
    hint = " Pass it to evaluate with its instance." * (what == "plan" and problem is None)
    raise InputError(f"this result has no {what or 'plan'} to draw.{hint}")


def _draw_front(result: Record, problem: Problem | None, figure: Figure) -> None:
    """A panel for each pair of objectives."""
    names = list(result.best.objectives) if result.best else []
    if not (pairs := list(itertools.combinations(range(len(names)), 2))):
        return
    points = points_of(result.solutions)
    figure.set_size_inches(2 + 4 * len(pairs), 4.2)
    for axes, pair in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
        axes.scatter(*points[:, pair].T, s=16, c=BLUE, label="plans")
        axes.scatter(*points[result.chosen, pair], s=70, c=GREEN, ec="black", label="chosen")
        if baseline := result.baseline:
            at = (baseline["objectives"][names[n]] for n in pair)
            axes.scatter(*at, c="black", marker="x", label=baseline["name"])
        across, up = (_title(names[n], problem) for n in pair)
        axes.set(xlabel=across, ylabel=up)
    figure.axes[0].legend(frameon=False)


def _draw_convergence(result: Record, problem: Problem | None, figure: Figure) -> None:
    if not (history := result.history):
        return
    key = "hypervolume" if "hypervolume" in history[0] else "cost"
    name = next(iter(result.best.objectives), key) if result.best and key == "cost" else key
    seconds = [step["seconds"] for step in history] + [max(result.seconds, history[-1]["seconds"])]
    axes = figure.subplots()
    axes.step(seconds, [step[key] for step in [*history, history[-1]]], where="post", c=BLUE)
    if result.bound is not None:
        axes.axhline(result.bound, c=RED, ls="--", label="bound")
        axes.legend(frameon=False)
    axes.set(xlabel="seconds", ylabel=_title(name, problem), xscale="log")


def _title(name: str, problem: Problem | None) -> str:
    unit = problem.figure_units.get(name) if problem else None
    return name.replace("_", " ") + f" ({unit})" * bool(unit)
