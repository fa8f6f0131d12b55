"""What the Gantt charts share: the doors down the side, their closures, and the clock."""

from typing import Any

from ...tables.values.calendar import Span
from ..palette import GREY
from .terminal import Terminal

MOST_LABELS = 400


def draw_doors(axes: Any, terminal: Terminal, hours: Span, bar_height: float) -> None:
    """Give a chart a lane for each door, and times in the form that the input had."""
    from matplotlib.ticker import MaxNLocator

    doors = terminal.doors
    first, last = hours
    span = last - first
    axes.set_yticks(range(len(doors)), [door.name for door in doors], size=9)
    for lane, door in enumerate(doors):
        closed = [(since, until - since) for since, until in door.closures]
        axes.broken_barh(closed, (lane - 0.42, bar_height), facecolor=GREY, zorder=0)
        if lane and door.side != doors[lane - 1].side:
            axes.axhline(lane - 0.47, color="black", lw=0.6)
    axes.set(ylim=(len(doors) - 0.4, -0.6), xlim=(first - span / 100, last + span / 100))
    if terminal.calendar.has_clocks:
        # Ticks at round hours, or at round minutes on a short day.
        unit = 60 if span > 300 else 1
        ticks = MaxNLocator(8, integer=True).tick_values(first / unit, last / unit)
        times = [float(unit * tick) for tick in ticks if first <= unit * tick <= last]
        axes.set_xticks(times, [str(terminal.calendar.shown(time)) for time in times], size=9)
    else:
        axes.set_xlabel("minutes")


def label_bar(axes: Any, name: str, bar: Span, height: float, span: float, colour: str) -> None:
    """Write a name on a bar, on a chart of `span` minutes. On a short one it stands upright."""
    if (bar[1] - bar[0]) / span > 0.007 * len(name):
        axes.text(sum(bar) / 2, height, name, c=colour, size=8, ha="center", va="center")
    elif len(axes.texts) < MOST_LABELS:
        backing = {"facecolor": "white", "alpha": 0.7, "pad": 0.3, "linewidth": 0}
        short = name if len(name) <= 8 else f"{name[:7]}…"
        place = {"ha": "center", "va": "center", "rotation": 90}
        axes.text(sum(bar) / 2, height, short, size=6, bbox=backing, **place)
