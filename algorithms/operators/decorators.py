"""The decorators that make a plain function an operator."""

from collections.abc import Callable
from typing import Any

from ...problems import InputError
from ...tables.errors import unknown
from .operator import KINDS, Operator


def _decorator(role: str, kinds: tuple[Any, ...], batch: bool) -> Callable[[Any], Operator]:
    if not kinds or callable(kinds[0]):
        raise InputError(f'say what the {role} works on, as in @crossdock.{role}("integers").')
    for kind in kinds:
        if kind not in KINDS:
            raise InputError(unknown("kind of genome", kind, KINDS))
    return lambda function: Operator(function, role, kinds, batch)


def mutation(*kinds: str, batch: bool = False) -> Callable[[Callable[..., Any]], Operator]:
    """Mark `function(genes, space, rng, **options)` as a mutation. It returns the changed genes.

    `genes` is a private copy of one segment, `space` is that segment, and `rng` a NumPy generator.
    `space.data` is the instance. With `@numba.njit` below this decorator, it runs compiled.

    Args:
        *kinds: The kinds of segment that it works on: "integers", "permutation" or both.
            With "genome" it gets the whole genome.
        batch: Whether it gets a whole population at once, with one segment in each row.

    Returns:
        The decorator. Further parameters of the function become options of `solve`.

    Raises:
        InputError: A kind is missing or unknown, or the function takes too few arguments.
    """
    return _decorator("mutation", kinds, batch)


def crossover(*kinds: str, batch: bool = False) -> Callable[[Callable[..., Any]], Operator]:
    """Mark `function(first, second, space, rng, **options)` as a crossover. It returns two
    children.

    The parents are private copies of one segment, `space` is that segment, and `rng` a generator.

    Args:
        *kinds: The kinds of segment that it works on: "integers", "permutation" or both.
            With "genome" it gets the whole genome.
        batch: Whether it gets a whole population at once, with one segment in each row.

    Returns:
        The decorator. Further parameters of the function become options of `solve`.

    Raises:
        InputError: A kind is missing or unknown, or the function takes too few arguments.
    """
    return _decorator("crossover", kinds, batch)


def selection(function: Callable[..., Any] | None = None) -> Any:
    """Mark `function(scores, count, rng, **options)` as a selection.

    It returns `count` indices of `scores`. Lower scores are better, and a plan that breaks a rule
    scores 1e100 or more.

    Args:
        function: The function, when this is used without brackets.

    Returns:
        The operator, or the decorator that makes it.

    Raises:
        InputError: The function takes too few arguments.
    """
    decorate = _decorator("selection", KINDS[:2], batch=True)
    return decorate(function) if callable(function) else decorate


def ruin(function: Callable[..., Any] | None = None) -> Any:
    """Mark `function(state, rng, **options)` as a ruin operator, for `lns`.

    It returns the items to take out of the plan, each once. The model puts them back. `state` has
    each item's `group`, `position`, `before`, `after` and `cost`, each group's `size`, and `data`.
    With `@numba.njit` below this decorator, it runs compiled.

    Args:
        function: The function, when this is used without brackets.

    Returns:
        The operator, or the decorator that makes it.

    Raises:
        InputError: The function takes too few arguments.
    """
    decorate = _decorator("ruin", KINDS[:2], batch=False)
    return decorate(function) if callable(function) else decorate


def needing(*needs: str) -> Callable[[Operator], Operator]:
    """Say what one of our operators needs of a problem."""

    def mark(operator: Operator) -> Operator:
        operator.needs = needs
        return operator

    return mark
