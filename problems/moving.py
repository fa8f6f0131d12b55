"""What the models share in moving one item of a plan by hand."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Protocol, runtime_checkable

from ..tables.errors import InputError, unknown
from ..tables.values.spelling import fold
from .problem import Problem
from .solution import Plan, Rows

NEW = "new"
"""What stands for a route that does not exist yet."""


@runtime_checkable
class HasMoves(Protocol):
    """A problem whose plans put items into groups."""

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        """Return a checked plan with one item elsewhere, and every other choice as it was.

        Args:
            plan: The tables of a `Solution`.
            item: The user's name for it.
            to: The user's name for a group, or None for the one that it is in.
            at: A time or a place in the group, or None to have one chosen.

        Raises:
            InputError: A name is unknown, or `at` cannot be read.
        """


def named(what: str, given: Any, names: Iterable[Any]) -> Any:
    """Return the name that the user means, whatever its case, or raise `InputError`."""
    names = list(names)
    spellings = {fold(str(name)): name for name in names} | {str(name): name for name in names}
    for spelling in (str(given), fold(str(given))):
        if spelling in spellings:
            return spellings[spelling]
    raise InputError(unknown(what, str(given), dict.fromkeys(map(str, names))))


def places_in(names: Sequence[Any], at: Any) -> Sequence[int]:
    """Return where an item may go among these, from 0.

    `at` counts from 1, or else names the one that it goes before. With None, it may go anywhere.
    """
    if at is None:
        return range(len(names) + 1)
    if not (str(at).isascii() and str(at).lstrip("-").isdigit()):
        return [names.index(named("place", at, names))]
    if not 1 <= int(at) <= len(names) + 1:
        raise InputError(f"there is no place {at}. Give one from 1 to {len(names) + 1}.")
    return [int(at) - 1]


def with_row_at(rows: Rows, row: dict[str, Any], place: int, counter: str) -> Rows:
    """Return the rows with one more, and with the column `counter` counting from 1 again."""
    joined = [*rows[:place], row, *rows[place:]]
    return [one | {counter: number} for number, one in enumerate(joined, 1)]


def unused_number(names: Iterable[Any]) -> int:
    """Return a name for a new route."""
    return 1 + max((name for name in names if isinstance(name, int)), default=0)


def best_of(problem: Problem, plans: Iterator[Plan]) -> Plan:
    """Return the plan that breaks the fewest rules, and of those the cheapest."""

    def rank(plan: Plan) -> tuple[float, ...]:
        solution = problem.check(plan)
        return len(solution.violations), *solution.objectives.values()

    return min(plans, key=rank)


def refuse_place(problem: Problem, at: Any) -> None:
    """Raise `InputError` if `at` is given to a model whose groups have no order."""
    if at is not None:
        raise InputError(f"in {problem.name}, a group has no times or places. Leave out --at.")
