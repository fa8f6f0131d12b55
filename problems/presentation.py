"""How a problem shows a plan to people: as tables, and as a picture."""

from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from .solution import Rows, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Presentation:
    """The part of `Problem` that workbooks, pages and pictures use.

    Attributes:
        printed_tables: The tables of a solution's details that the command line prints.
    """

    printed_tables: tuple[str, ...] = ()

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
