"""One schedule as a Gantt chart by door."""

from typing import TYPE_CHECKING, Any

from ..palette import BLUE, ORANGE, RED, SKY
from ..solution import Solution
from .checker import queues, visits_of
from .tables import Day

if TYPE_CHECKING:
    from matplotlib.figure import Figure

YARD_TRACKS = 3


def draw(day: Day, solution: Solution, figure: "Figure") -> None:
    from matplotlib.patches import Patch
    from matplotlib.ticker import MaxNLocator

    figure.set_size_inches(12, 1.5 + len(day.doors) * (0.5 if len(day.doors) <= 30 else 0.25))
    axes, visits = figure.subplots(), visits_of(day, solution.plan)
    first = day.data.arrival.min()
    span = max((visit.end for visit in visits.values()), default=first) - first or 1
    for door, queue in queues(visits).items():
        at_door: dict[str, Any] = {
            "yrange": (door - 0.42, 0.5),
            "edgecolor": "white",
            "linewidth": 0.6,
        }
        axes.broken_barh([(v.start, v.ready - v.start) for v in queue], facecolor=SKY, **at_door)
        axes.broken_barh([(v.ready, v.handling) for v in queue], facecolor=BLUE, **at_door)
        for track in range(YARD_TRACKS):
            some, line = queue[track::YARD_TRACKS], (door + 0.14 + 0.13 * track, 0.08)
            axes.broken_barh(
                [(v.arrival, v.could_start - v.arrival) for v in some], line, fc=ORANGE
            )
            axes.broken_barh([(v.could_start, v.start - v.could_start) for v in some], line, fc=RED)
        for visit in queue:
            if visit.handling / span > 0.007 * len(visit.truck):
                middle = visit.ready + visit.handling / 2
                axes.text(
                    middle, door - 0.16, visit.truck, c="white", size=8, ha="center", va="center"
                )
    axes.set_yticks(range(len(day.doors)), day.doors, size=9)
    axes.axhline(day.data.inbound_doors - 0.47, color="black", lw=0.6)
    axes.set(ylim=(len(day.doors) - 0.4, -0.6), xlim=(first - span / 100, first + 1.01 * span))
    if day.calendar.has_clocks:
        # Ticks at round hours, or at round minutes on a short day.
        unit = 60 if span > 300 else 1
        ticks = MaxNLocator(8, integer=True).tick_values(first / unit, (first + span) / unit)
        times = [float(unit * tick) for tick in ticks if first <= unit * tick <= first + span]
        axes.set_xticks(times, [str(day.calendar.shown(time)) for time in times], size=9)
    else:
        axes.set_xlabel("minutes")
    phases = {"waiting for a door": ORANGE, "held": RED, "waiting for cargo": SKY, "handling": BLUE}
    patches = [Patch(color=colour, label=phase) for phase, colour in phases.items()]
    figure.legend(handles=patches, loc="outside upper center", ncols=4, frameon=False)
