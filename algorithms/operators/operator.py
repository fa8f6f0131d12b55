"""The decorators that make a plain function an operator."""

import copy
import inspect
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import Any

import cloudpickle
import numpy as np

from ...problems import Floats, InputError, Integers, Ints, Permutation, Segment
from ...problems.options import Options, options_of
from ...problems.registry import describe_fault, load, reference_to
from ...tables.errors import unknown

KINDS = (Integers.kind, Permutation.kind)
ARGUMENTS = {
    "selection": ("scores", "count", "rng"),
    "crossover": ("first", "second", "space", "rng"),
    "mutation": ("genes", "space", "rng"),
}

# pydantic takes milliseconds to make each.
_option_types = lru_cache(maxsize=256)(options_of)


class Operator:
    """A function, the kinds of segment that it works on, and the values of its options."""

    def __init__(
        self, function: Callable[..., Any], role: str, kinds: tuple[str, ...], batch: bool
    ) -> None:
        self.function = function
        self.role = role
        self.kinds = self.all_kinds = kinds
        """Those that it works on in this run, and those that it could."""
        self.is_fill_in = False
        """Whether it is a default, for segments that the chosen operators do not fit."""
        self.batch = batch
        self.name = function.__name__.replace("_", "-")
        self.options: Mapping[str, Any] = {}
        self.__doc__ = function.__doc__
        if len(inspect.signature(function).parameters) < len(ARGUMENTS[role]):
            raise InputError(f"the {role} {self.name} must take ({', '.join(ARGUMENTS[role])}).")

    def __repr__(self) -> str:
        return f"<{self.role} {self.name}>"

    def __copy__(self) -> "Operator":
        twin = object.__new__(Operator)
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        # The function's own name now means this operator, so plain pickle cannot find it.
        return vars(self) | {
            "function": reference_to(self.function) or cloudpickle.dumps(self.function)
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored = state["function"]
        found = load(stored) if isinstance(stored, str) else cloudpickle.loads(stored)
        vars(self).update(state, function=getattr(found, "function", found))

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.function(*arguments, **{**self.options, **options})

    @property
    def option_types(self) -> type[Options]:
        return _option_types(self.function, len(ARGUMENTS[self.role]))

    def with_options(self, given: Mapping[str, Any]) -> "Operator":
        options = self.option_types.parse({**self.options, **given}, f"{self.role} {self.name}")
        configured = copy.copy(self)
        configured.options = dict(options)
        return configured

    def only_for(self, kinds: Collection[str], is_fill_in: bool = False) -> "Operator":
        narrowed = copy.copy(self)
        narrowed.kinds = tuple(kind for kind in self.kinds if kind in kinds)
        narrowed.is_fill_in = is_fill_in
        return narrowed

    def select(self, scores: Floats, count: int, rng: np.random.Generator) -> Ints:
        chosen = np.asarray(self._guarded(scores.copy(), count, rng))
        if chosen.shape != (count,) or not Integers(0, len(scores) - 1).admits(chosen):
            raise InputError(f"the selection {self.name} must return `count` indices of `scores`.")
        return chosen

    def vary(self, parents: tuple[Ints, ...], space: Segment, rng: np.random.Generator) -> None:
        """Replace the rows of one population (mutation) or two (crossover) with their children."""
        if self.batch:
            self._vary(parents, space, rng)
        else:
            for genes in zip(*parents, strict=True):
                self._vary(genes, space, rng)

    def _vary(self, parents: tuple[Ints, ...], space: Segment, rng: np.random.Generator) -> None:
        returned = self._guarded(*(genes.copy() for genes in parents), space, rng)
        children = (returned,) if len(parents) == 1 else returned
        is_ours = self.function.__module__.startswith(__package__)
        if not is_ours and (fault := _fault(children, parents, space)):
            raise InputError(f"the {self.role} {self.name} {fault}")
        for parent, child in zip(parents, children, strict=True):
            parent[...] = child

    def _guarded(self, *arguments: Any) -> Any:
        try:
            return self.function(*arguments, **self.options)
        except Exception as error:
            raise InputError(
                f"the {self.role} {self.name} raised {describe_fault(error)}"
            ) from error


def _fault(children: Any, parents: tuple[Ints, ...], space: Segment) -> str | None:
    if not isinstance(children, tuple | list | np.ndarray) or len(children) != len(parents):
        return "must return two children."
    for child in map(np.asarray, children):
        if child.shape != parents[0].shape:
            return f"must return genes as long as those it got ({len(space)})."
        if not space.admits(child):
            return f"returned genes that {space.name!r} cannot hold. They must be {space.rule}."
    return None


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

    Args:
        *kinds: The kinds of segment that it works on: "integers", "permutation" or both.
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
    decorate = _decorator("selection", KINDS, batch=True)
    return decorate(function) if callable(function) else decorate
