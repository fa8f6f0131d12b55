"""The report's plots as files for a journal: one column wide, and legible in grey."""

import math
import re
import textwrap
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, PercentFormatter

from ...problems.palette import BLUE, GREEN, ORANGE, PURPLE, RED, SKY
from ...problems.solution import Rows
from ...tables.files.atomic import write_bytes
from ..pages.rendering import drawn
from .charts import AXES, TARGETS
from .findings import Findings

WIDTH = 3.4
"""In inches: one column of a page that has two."""
FORMS = (".pdf", ".svg")
LOOK: Any = {"font.size": 8, "axes.titlesize": 8, "lines.linewidth": 1.0, "lines.markersize": 3.5}
LOOK |= {"axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False}
COLOURS = ("black", RED, BLUE, GREEN, ORANGE, PURPLE, SKY)
DASHES = ("-", "--", ":", "-.")
MARKERS = "osD^vxP"
"""Each algorithm has its own marker and dash, so that colour is never the only cue."""
MOST_ROWS = 30
MOST_OF_A_KIND = 12
TARGET = 1
"""The gap, in per cent, whose time is shown."""
GAP_TICKS = (-100, -10, -1, 0, 0.3, 1, 3, 10, 30, 100, 300, 1000, 10000)
OURS = re.compile(r"ranks|gaps|time-to-target|(convergence|main-effects|fronts|weights)-.*")

Draw = Callable[[Figure], None]


def write_figures(findings: Findings, curves: dict[str, Any], folder: Path) -> None:
    """Write each plot in both forms, and remove those that an earlier report had beyond them."""
    plots = dict(_plots(findings, curves))
    folder.mkdir(exist_ok=True)
    for old in folder.iterdir():
        if old.suffix in FORMS and OURS.fullmatch(old.stem) and old.stem not in plots:
            old.unlink()
    with matplotlib.rc_context(LOOK), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        for name, draw in plots.items():
            for form in FORMS:
                write_bytes(folder / f"{name}{form}", drawn(draw, form) or b"")


def _plots(findings: Findings, curves: dict[str, Any]) -> Iterator[tuple[str, Draw]]:
    if not np.isfinite(findings.scores.gaps).any():
        return
    order = findings.rank_tests.order
    shown = {number: findings.labels[number] for number in order[: len(COLOURS)]}
    if findings.rank_tests.critical_difference:
        yield "ranks", partial(_draw_ranks, findings)
    for axis, name in enumerate(AXES):
        yield f"convergence-{name}", partial(_draw_convergence, curves, axis, shown)
    yield "time-to-target", partial(_draw_time_to_target, curves, shown)
    yield "gaps", partial(_draw_gaps, findings)
    effects = defaultdict(list)
    for row in findings.tables["factors"]:
        effects[row["block"]].append(row)
    fronts = {one["label"]: one for one in curves["instances"] if one["fronts"]}
    kinds: list[tuple[str, dict[str, Any], Callable[..., None]]] = [
        ("main-effects", effects, _draw_main_effects),
        ("fronts", fronts, partial(_draw_fronts, shown)),
        ("weights", findings.weights, _draw_weights),
    ]
    for kind, parts, draw in kinds:
        for number, (title, part) in enumerate(list(parts.items())[:MOST_OF_A_KIND], 1):
            stem = re.sub(r"[^A-Za-z0-9]+", "-", title).strip("-")[:60]
            yield f"{kind}-{number}-{stem}".rstrip("-"), partial(draw, part)


def _style(place: int) -> dict[str, Any]:
    return {
        "color": COLOURS[place % len(COLOURS)],
        "linestyle": DASHES[place % len(DASHES)],
        "marker": MARKERS[place % len(MARKERS)],
        "markerfacecolor": "white",
        "markevery": (place % 8, 8),
    }


def _wrapped(label: str, width: int) -> str:
    return textwrap.fill(label.replace("[", " ["), width, max_lines=4, placeholder="…")


def _axes_with_a_legend(figure: Figure, labels: list[str]) -> tuple[Any, Callable[[], object]]:
    """Return axes with room below them, and what puts the legend there once they are drawn."""
    columns = max(min(44 // (max(map(len, labels)) + 6), 3), 1)
    texts = [_wrapped(label, 46) for label in labels]
    lines = math.ceil(sum(text.count("\n") + 1 for text in texts) / columns)
    figure.set_size_inches(WIDTH, 2.2 + 0.16 * lines)
    axes = figure.subplots()
    place: Any = {"loc": "outside lower center", "ncols": columns, "handlelength": 3}
    return axes, lambda: figure.legend(axes.lines, texts, **place)


def _rows_of(figure: Figure, labels: list[str]) -> Any:
    """Return axes that have a row for each label."""
    texts = [_wrapped(label, 24) for label in labels]
    lines = max(text.count("\n") + 1 for text in texts)
    figure.set_size_inches(WIDTH, 0.7 + (0.08 + 0.13 * lines) * len(labels))
    axes = figure.subplots()
    axes.set_yticks(range(len(labels)), texts)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    return axes


def _gap_axis(axes: Any, name: str) -> None:
    """Gaps span decades and include 0, so the axis is linear near 0 and logarithmic beyond."""
    getattr(axes, f"set_{name}scale")("asinh", linear_width=0.2)
    axes.autoscale(axis=name)  # its margins were those of a linear axis
    axis = getattr(axes, f"{name}axis")
    low, high = axis.get_view_interval()
    ticks = [tick for tick in GAP_TICKS if low <= tick <= high]
    axis.set_major_locator(FixedLocator(ticks) if ticks[2:] else MaxNLocator(4))
    axis.set_ticks([], minor=True)
    axis.set_major_formatter(FuncFormatter(lambda gap, _: f"{round(gap, 9):zg}"))
    axis.set_label_text("gap (%)")


def _log_axis(axes: Any, label: str) -> None:
    """Its ticks are plain numbers, as no text of ours is set as a formula."""
    axes.set(xscale="log", xlabel=label)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}".replace("e+0", "e")))
    axes.xaxis.set_minor_formatter(FuncFormatter(lambda *_: ""))


def _draw_ranks(findings: Findings, figure: Figure) -> None:
    """A bar joins ranks that are within the critical difference."""
    tests = findings.rank_tests
    rows = tests.order[:MOST_ROWS]
    ranks = tests.ranks[rows]
    axes = _rows_of(figure, [findings.labels[number] for number in rows])
    ends = ranks.searchsorted(ranks + (tests.critical_difference or 0), "right") - 1
    groups = [(ranks[n], ranks[end]) for n, end in enumerate(ends) if end > max([n, *ends[:n]])]
    top = -0.6 - 0.3 * len(groups)
    axes.hlines(range(len(rows)), 0, ranks, color="grey", linewidth=0.6)
    axes.vlines(ranks, range(len(rows)), top, color="grey", linewidth=0.6)
    axes.plot(ranks, range(len(rows)), "ko")
    for level, group in enumerate(groups, 1):
        axes.plot(group, [top + 0.3 * level] * 2, "k", linewidth=3)
    axes.set(xlim=(0.8, math.ceil(ranks[-1]) + 0.2), ylim=(len(rows) - 0.5, top))
    axes.set_xlabel(f"mean rank (CD {tests.critical_difference:.2f})")


def _draw_convergence(curves: Any, axis: int, shown: dict[int, str], figure: Figure) -> None:
    """Each line is the median run, and its band the middle half."""
    axes, add_legend = _axes_with_a_legend(figure, list(shown.values()))
    for place, number in enumerate(shown):
        low, median, high = np.array(curves["overall"][number][axis], dtype=float)
        spent = curves["marks"][axis][: len(median)]
        axes.fill_between(spent, low, high, color=COLOURS[place], alpha=0.12, linewidth=0)
        axes.plot(spent, median, **_style(place))
    _log_axis(axes, AXES[axis])
    _gap_axis(axes, "y")
    add_legend()


def _draw_time_to_target(curves: Any, shown: dict[int, str], figure: Figure) -> None:
    axes, add_legend = _axes_with_a_legend(figure, list(shown.values()))
    marks = np.array(curves["marks"][0])
    for place, number in enumerate(shown):
        runs = [run for instance in curves["instances"] for run in instance["hits"][number]]
        times = np.array([run[TARGETS.index(TARGET)] for run in runs], dtype=float)
        shares = (times <= marks[:, None] * 1.001).sum(axis=1) / max(len(times), 1)
        axes.plot(marks, shares, drawstyle="steps-post", **_style(place))
    _log_axis(axes, "seconds")
    axes.set(ylim=(-0.03, 1.03), ylabel=f"runs within {TARGET}%")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    add_legend()


def _draw_gaps(findings: Findings, figure: Figure) -> None:
    rows = findings.rank_tests.order[:MOST_ROWS]
    gaps = [findings.scores.gaps[:, number].ravel() for number in rows]
    failures = [int(np.isinf(own).sum()) for own in gaps]
    labels = [
        findings.labels[number] + f" ({count} with no plan)" * bool(count)
        for number, count in zip(rows, failures, strict=True)
    ]
    axes = _rows_of(figure, labels)
    look = {"medianprops": {"color": "black", "linewidth": 1.5}, "flierprops": {"markersize": 3}}
    places = {"positions": range(len(rows)), "widths": 0.6, "manage_ticks": False}
    finite = [own[np.isfinite(own)] for own in gaps]
    axes.boxplot(finite, orientation="horizontal", **places, **look)
    _gap_axis(axes, "x")


def _draw_main_effects(rows: Rows, figure: Figure) -> None:
    """A line joins the levels of each factor."""
    axes = _rows_of(figure, [f"{row['factor']}={row['level']}" for row in rows[:MOST_ROWS]])
    for factor in dict.fromkeys(row["factor"] for row in rows):
        own = [n for n, row in enumerate(rows[:MOST_ROWS]) if row["factor"] == factor]
        axes.plot(np.array([rows[n]["main_effect"] for n in own], dtype=float), own, "ko-")
    axes.axvline(0, color="grey", linewidth=0.6)
    axes.set_xlabel("effect on the gap (points)")


def _draw_fronts(shown: dict[int, str], instance: Any, figure: Figure) -> None:
    """Each algorithm's run with the median hypervolume, on the first two objectives."""
    axes, add_legend = _axes_with_a_legend(figure, list(shown.values()))
    for place, number in enumerate(shown):
        points = np.array([point[:2] for point in instance["fronts"][number]]).reshape(-1, 2)
        style = _style(place) | {"linestyle": "", "markevery": max(len(points) // 40, 1)}
        axes.plot(*points.T, **style)
    axes.set(xlabel=instance["objectives"][0], ylabel=instance["objectives"][1])
    add_legend()


def _draw_weights(lines: dict[str, list[float]], figure: Figure) -> None:
    axes, add_legend = _axes_with_a_legend(figure, list(lines))
    for place, weights in enumerate(lines.values()):
        axes.plot(np.linspace(0, 1, len(weights)), weights, **_style(place))
    axes.set(xlabel="evaluations spent", ylabel="weight", ylim=(0, None))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    add_legend()
