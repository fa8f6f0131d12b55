"""A study as one HTML file that works offline."""

from functools import partial
from typing import Any

from matplotlib.figure import Figure

from ...problems.palette import BLUE, GREEN, ORANGE
from ...problems.solution import Rows
from ...problems.transshipment import picture
from ...problems.transshipment.tables import LEGS
from ..pages.rendering import embedded, render
from ..results.record import versions
from ..results.summary import spreads
from .findings import Findings, readable

COLOURS = {"cross-dock": BLUE, "direct": ORANGE, "mixed": GREEN}
# Mixed often has the plan of another strategy, which must still show beneath it.
LINES = {"cross-dock": "o-", "direct": "s-", "mixed": "x--"}


def page(study: Findings) -> str:
    plans = {
        name: {
            "picture": embedded(partial(_draw_flows, result._model, result.best)),
            "simulation": measures and spreads(measures),
        }
        for name, result in study.results.items()
        if result.best
        for measures in [result.best.details.get("simulation")]
    }
    settings = dict.fromkeys(row["setting"] for row in study.sweep)
    sweeps = {name: [row for row in study.sweep if row["setting"] == name] for name in settings}
    return render(
        "study.html",
        study=study,
        strategies=readable(study.strategies),
        histograms=embedded(partial(_draw_histograms, study)),
        demand=study.demand and _section(study.demand, "change", "change of mean demand, %"),
        sweeps={
            name: _section(rows, "value", name.replace("_", " ")) for name, rows in sweeps.items()
        },
        plans=plans,
        versions=versions(),
    )


def _section(rows: Rows, key: str, label: str) -> dict[str, Any]:
    return {"picture": embedded(partial(_draw_curves, rows, key, label)), "table": readable(rows)}


def _draw_flows(problem: Any, solution: Any, figure: Figure) -> None:
    figure.set_size_inches(10, picture.height_for(problem.freight))
    picture.draw_flows(figure.subplots(), problem.freight, solution)


def _draw_histograms(study: Findings, figure: Figure) -> None:
    bars = {
        name: result.best.details["histogram"]
        for name, result in study.results.items()
        if result.best and "histogram" in result.best.details
    }
    if bars:
        figure.set_size_inches(10, 0.6 + 1.4 * len(bars))
        panels = figure.subplots(len(bars), sharex=True, squeeze=False)[:, 0]
        for axes, (name, own) in zip(panels, bars.items(), strict=True):
            picture.draw_histogram(axes, own, COLOURS[name])
            axes.set_title(name, size=11, loc="left")
            axes.set_ylabel("% of runs")
            axes.label_outer()


def _draw_curves(rows: Rows, key: str, label: str, figure: Figure) -> None:
    legs = [leg for leg in LEGS if any(f"utilisation, {leg}" in row for row in rows)]
    figure.set_size_inches(10, 6.5)
    panels = figure.subplot_mosaic(
        [["mean"] * len(legs or [0]), [f"utilisation, {leg}" for leg in legs] or ["."]],
        height_ratios=(3, 2),
    )
    for measure, axes in panels.items():
        for name, colour in COLOURS.items():
            own = [row for row in rows if row["strategy"] == name and measure in row]
            points = sorted(
                (row[key], row[measure] * (1 if measure == "mean" else 100)) for row in own
            )
            if points:
                axes.plot(*zip(*points, strict=True), LINES[name], color=colour, label=name)
        axes.set(xlabel=label, ylabel="mean cost" if measure == "mean" else "% full")
        axes.set_title("Cost" if measure == "mean" else measure.capitalize(), size=11)
        axes.spines[["top", "right"]].set_visible(False)
        if measure != "mean":
            axes.set_ylim(0, 105)
    if panels["mean"].lines:
        panels["mean"].legend(frameon=False)
