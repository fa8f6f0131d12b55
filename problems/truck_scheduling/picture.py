"""One schedule as a Gantt chart by door."""

from typing import TYPE_CHECKING, Any

from ..palette import BLUE, BROWN, GREEN, GREY, ORANGE, PALE_BLUE, PURPLE
from ..solution import Solution
from ..terminal.picture import draw_doors, label_bar
from ..terminal.terminal import TOLERANCE
from .day import Day
from .visits import Visit, queues, visits_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

YARD_TRACKS = 3
COLOURS = {
    "inbound": GREEN,
    "outbound": BLUE,
    "late": PURPLE,
    "waiting for cargo": PALE_BLUE,
    "waiting to dock": ORANGE,
    "held in the yard": BROWN,
}
"""They are those of the page's chart."""


def draw(day: Day, solution: Solution, figure: "Figure") -> None:
    """Draw a schedule on an empty figure."""
    from matplotlib.patches import Patch

    figure.set_size_inches(12, 1.5 + len(day.doors) * (0.5 if len(day.doors) <= 30 else 0.25))
    axes = figure.subplots()
    visits = visits_of(day, solution.plan)
    first = min(truck.arrival for truck in day.trucks)
    span = max((visit.end for visit in visits.values()), default=first) - first or 1
    for door, queue in queues(visits).items():
        _draw_queue(axes, door, queue)
        for visit in queue:
            label_bar(axes, visit.truck.name, (visit.begin, visit.end), door - 0.16, span, "white")
    phases = {name: c for name, c in COLOURS.items() if day.has_due_times or name != "late"}
    phases |= {"closed": GREY} if any(door.closures for door in day.doors) else {}
    handles: list[Any] = [Patch(color=colour, label=phase) for phase, colour in phases.items()]
    if due := [(v.truck.due, v.door - 0.48) for v in visits.values() if v.truck.due is not None]:
        handles += axes.plot(*zip(*due, strict=True), "kv", markersize=4, label="cut-off")
    draw_doors(axes, day, (first, first + span), 0.5)
    figure.legend(handles=handles, loc="outside upper center", ncols=8, frameon=False)


def _draw_queue(axes: Any, door: int, queue: list[Visit]) -> None:
    at_door = {"yrange": (door - 0.42, 0.5), "edgecolor": "white", "linewidth": 0.6}
    waits = [(visit.start, visit.begin - visit.start) for visit in queue]
    axes.broken_barh(waits, facecolor=COLOURS["waiting for cargo"], **at_door)
    kinds = ("late" if visit.minutes_late > TOLERANCE else visit.truck.side for visit in queue)
    stays = [(visit.begin, visit.end - visit.begin) for visit in queue]
    axes.broken_barh(stays, facecolors=[COLOURS[kind] for kind in kinds], **at_door)
    for track in range(YARD_TRACKS):
        some = queue[track::YARD_TRACKS]
        line = door + 0.14 + 0.11 * track, 0.07
        waits = [(visit.in_yard, visit.could_start - visit.in_yard) for visit in some]
        axes.broken_barh(waits, line, facecolor=COLOURS["waiting to dock"])
        holds = [(visit.could_start, visit.start - visit.could_start) for visit in some]
        axes.broken_barh(holds, line, facecolor=COLOURS["held in the yard"])
