"""From a block of a run file to the configurations that it stands for."""

import itertools
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...algorithms import Configuration, configure
from ...algorithms.framework.configuration import UnknownOption
from ...algorithms.operators import ROLES
from ...evaluators import Budget
from ...problems import InputError, Problem
from ...problems.registry import anchor
from ...tables.limits import Limit

GRID_POINTS = Limit(10_000, "combinations", "Shorten them, or use `crossdock tune`.")
CODE_KEYS = ("use", "evaluator", *ROLES)


class Point(NamedTuple):
    """One point of a grid, on one problem."""

    label: str
    block: str
    factors: dict[str, str]
    options: dict[str, Any]
    """With `use`, and with references that hold from any folder."""
    configuration: Configuration


def points(
    problem: Problem,
    budget: Budget,
    label: str,
    block: Mapping[str, Any],
    folder: Path,
    lenient: bool = False,
    is_orthogonal: bool = False,
) -> list[Point]:
    """An option applies to the points that have it. Unless `lenient`, it must fit one."""
    flat = dict(flattened(block))
    grid = [key for key, value in flat.items() if isinstance(value, list)]
    for key, value in flat.items():
        if value == []:
            raise InputError(f"the list for {key} is empty. Give it a value, or remove it.")
        if isinstance(value, dict):
            raise InputError(f"{key} has a range. Use `crossdock tune`, or list its values.")
        if key.rpartition(".")[2] == "validation":
            raise InputError("all runs are judged alike. Move validation to the top of the file.")
    found: dict[str, Point] = {}
    refusals: dict[str, UnknownOption] = {}
    for point in orthogonal_points(flat) if is_orthogonal else combinations(flat):
        given = {"use": label} | point
        options = {k: anchor(v, folder) if k in CODE_KEYS else v for k, v in given.items()}
        configuration = _configure_what_fits(problem, options, refusals)
        configuration.check(problem, budget)
        factors = {key: _spelt(given[key]) for key in grid if key in options}
        shown = ", ".join(f"{key}={value}" for key, value in factors.items())
        name = f"{label}[{shown}]" if shown else label
        found[name] = Point(name, label, factors, options, configuration)
    for key, refusal in refusals.items():
        if not lenient and not any(key in point.options for point in found.values()):
            raise refusal
    return list(found.values())


def combinations(block: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """One for each way to take a value from every list."""
    lists = [value if isinstance(value, list) else [value] for value in block.values()]
    GRID_POINTS.check(math.prod(map(len, lists)), "its lists")
    return (dict(zip(block, point, strict=True)) for point in itertools.product(*lists))


def orthogonal_points(block: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Those of the smallest orthogonal array that fits the lists, or all if none is smaller.

    In it, each value of one list meets each value of another equally often. A list that is shorter
    than its column takes some values twice as often, which keeps the main effects apart too.
    """
    import pyDOE3

    lists = {key: value for key, value in block.items() if isinstance(value, list) and value[1:]}
    fixed = {key: value[0] if isinstance(value, list) else value for key, value in block.items()}
    sizes = [len(values) for values in lists.values()]
    arrays = map(pyDOE3.get_orthogonal_array, pyDOE3.list_orthogonal_arrays())
    for array in sorted(arrays, key=len):
        if len(array) < math.prod(sizes) and (rows := _levels_in(array, sizes)):
            chosen = ({key: lists[key][n] for key, n in zip(lists, r, strict=True)} for r in rows)
            return (fixed | point for point in chosen)
    return combinations(block)


def _levels_in(array: Any, sizes: list[int]) -> list[tuple[int, ...]]:
    """Return an array's rows for factors with so many levels, or none if it does not fit them."""
    free = dict(enumerate((array.max(axis=0) + 1).tolist()))
    columns = {}
    for factor in sorted(range(len(sizes)), key=lambda factor: -sizes[factor]):
        if not (fitting := [column for column in free if free[column] >= sizes[factor]]):
            return []
        column = min(fitting, key=free.__getitem__)
        del free[column]
        columns[factor] = (array[:, column] % sizes[factor]).tolist()
    rows = list(zip(*(columns[factor] for factor in sorted(columns)), strict=True))
    # A point that stood twice would run once, and the array would lose its balance.
    return rows if len(set(rows)) == len(rows) else []


def flattened(block: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads `tournament.size = 3` as a table within a table. A range stays a table."""
    for key, value in block.items():
        if isinstance(value, dict) and not {"low", "high"} & value.keys():
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield (prefix + key).strip().replace("-", "_"), value


def _configure_what_fits(
    problem: Problem, options: dict[str, Any], refusals: dict[str, UnknownOption]
) -> Configuration:
    """Move to `refusals` the options that this point lacks, such as `size` for roulette."""
    while True:
        try:
            rest = {key: value for key, value in options.items() if key != "use"}
            return configure(problem, options["use"], rest)
        except UnknownOption as refusal:
            del options[refusal.key]
            refusals[refusal.key] = refusal


def _spelt(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
