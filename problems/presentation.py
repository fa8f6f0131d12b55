"""How a problem shows a plan to people: as tables, and as a picture."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

from ..tables.errors import counted, listed
from ..tables.values.rounding import per_cent
from .solution import Rows, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NEARLY_FULL = 0.95
MOST_NAMED = 5


class Handout(NamedTuple):
    """How a table of `present` is printed for those who carry the plan out."""

    title: str
    by: tuple[str, ...]
    """The columns that make a part of it, such as one door's. In print they head that part."""
    has_own_pages: bool = False
    """Whether each part begins a page."""
    covers: str = ""
    """A table that the page can leave out, as this one says all that it does."""
    repeats: tuple[str, ...] = ()
    """The columns that it repeats from that table. The first names a truck or a route."""
    on_a_phone: tuple[str, ...] = ()
    """The columns that a narrow screen shows, until all are asked for."""


class Presentation:
    """The part of `Problem` that workbooks, pages and pictures use.

    Attributes:
        printed_tables: The tables of a solution's details that the command line prints.
        handouts: By name, the tables of `present` that are sheets to hand out.
        figure_units: The units of objectives and their parts. A cost has the instance's.
    """

    printed_tables: tuple[str, ...] = ()
    handouts: Mapping[str, Handout] = {}
    figure_units: Mapping[str, str] = {}

    def plan_highlights(self, solution: Solution) -> list[tuple[str, str]]:
        """Return what is late or tight in a checked `solution`, as labels and sentences."""
        return []

    def present(self, solution: Solution) -> dict[str, Rows]:
        """Return the tables of a checked `solution` by name, as people should read them."""
        return solution.plan | solution.details

    def draw(self, solution: Solution, figure: "Figure") -> None:
        """Picture a plan. By default there is no picture.

        Args:
            solution: The checked plan.
            figure: An empty Matplotlib figure to draw on.
        """


@runtime_checkable
class HasGantt(Protocol):
    """A problem whose page can draw any plan of a front as a Gantt chart."""

    def gantt(self, solutions: list[Solution]) -> dict[str, Any]:
        """What `gantt.js` needs to draw each of the solutions."""


@runtime_checkable
class HasMap(Protocol):
    """A problem whose plans lie on a map."""

    network: Any
    """Its `network.network.Network`."""

    def plan_map(self, solution: Solution) -> Any:
        """The places and the routes of a checked plan, as a `network.plan_map.PlanMap`."""


def nearly_full(noun: str, shares: Mapping[Any, float]) -> list[tuple[str, str]]:
    """A highlight on the fullest, from the share of its limit that each door or route uses."""
    full = sorted((n for n in shares if shares[n] >= NEARLY_FULL), key=lambda n: -shares[n])
    names = listed([f"{name} ({per_cent(shares[name])})" for name in full], MOST_NAMED)
    text = (
        f"{len(full):,} of {counted(len(shares), noun)} at {NEARLY_FULL:.0%} or more of the limit"
    )
    return [("full", f"{text}: {names}")] if full else []


def with_carried(row: dict[str, Any], carried: Mapping[str, Any]) -> dict[str, Any]:
    """Add the user's own columns. One that has a heading of ours gets another."""
    return row | {f"your {name}" if name in row else name: cell for name, cell in carried.items()}
