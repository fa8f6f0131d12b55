"""Reading a run file into the runs that it asks for. All of it is checked before any run."""

import itertools
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ..algorithms import Configuration, configure
from ..algorithms.configuration import UnknownOption
from ..algorithms.operators import ROLES
from ..evaluators import Budget
from ..problems import InputError, Problem, read
from ..problems.instances import EXAMPLE
from ..problems.registry import anchor
from ..problems.tables import Book, Column, Schema
from ..problems.tables.cells import number
from ..problems.tables.csv_folder import read_csv
from ..problems.tables.text import read_text

BEST_KNOWN = Schema("best_known", (Column("instance"), Column("value", number)), key=("instance",))
CODE_KEYS = ("use", "evaluator", *ROLES)


def _seed_list(seeds: Any) -> Any:
    return list(range(1, min(seeds, 10**6) + 1)) if type(seeds) is int else seeds


class RunFile(Budget):
    name: Annotated[str, Field(pattern=r"^\w[\w .+-]*$")] | None = None
    instances: Annotated[
        list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v), Field(min_length=1)
    ]
    problem: str | None = None
    format: str | None = None
    settings: dict[str, Any] = Field(default_factory=dict)
    best_known: str | None = None
    seeds: Annotated[
        list[Annotated[int, Field(ge=0)]], BeforeValidator(_seed_list), Field(min_length=1)
    ] = Field(default_factory=lambda: [1])
    algorithms: Annotated[dict[str, dict[str, Any]], Field(min_length=1)]


@dataclass(frozen=True)
class Source:
    """How a worker process reads an instance."""

    label: str
    location: str
    problem: str | None
    format: str | None
    settings: tuple[tuple[str, Any], ...]

    def read(self) -> Problem:
        settings = dict(self.settings)
        return read(self.location, problem=self.problem, format=self.format, settings=settings)


@dataclass(frozen=True)
class Job:
    source: Source
    label: str
    algorithm: str
    options: dict[str, Any]
    budget: Budget
    seed: int


@dataclass(frozen=True)
class Experiment:
    name: str
    jobs: list[Job]
    best_known: dict[str, float]


def read_run_file(path: Path) -> Experiment:
    try:
        data = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: this is not valid TOML. {error}.") from None
    file = RunFile.parse(data, str(path), "key")
    budget = Budget.of(**{limit: getattr(file, limit) for limit in Budget.model_fields})
    jobs = []
    for source in _sources(file, path):
        problem = source.read()
        for label, block in file.algorithms.items():
            try:
                variants = list(_variants(problem, budget, label, block, path.parent))
            except InputError as error:
                raise InputError(
                    f"{path}, [algorithms.{label}] on {source.label}: {error}"
                ) from None
            for name, algorithm, options in variants:
                seeds = dict.fromkeys(file.seeds)
                jobs += [Job(source, name, algorithm, options, budget, seed) for seed in seeds]
    best_known = _best_known(path.parent / file.best_known) if file.best_known else {}
    return Experiment(file.name or path.stem, jobs, best_known)


def _sources(file: RunFile, path: Path) -> list[Source]:
    folder, locations = path.parent, []
    for pattern in file.instances:
        if pattern.startswith(EXAMPLE):
            locations.append(pattern)
            continue
        is_name = (folder / pattern).exists()
        # Unlike Path.glob, this takes absolute patterns too.
        matches = [pattern] if is_name else glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        if not matches:
            raise InputError(
                f"{path}, instances: no file matches {pattern!r}. "
                "Give a path or a pattern from the run file's folder."
            )
        locations += sorted(matches)
    # An instance goes by its stem, unless two share one.
    stems = {location: Path(location.removeprefix(EXAMPLE)).stem for location in locations}
    shared = Counter(stems.values())
    problem = anchor(file.problem, folder)
    for key, value in file.settings.items():
        if isinstance(value, list | dict):
            raise InputError(f"{path}, [settings]: {key} must have a single value.")
    return [
        Source(
            stem if shared[stem] == 1 else location,
            location if location.startswith(EXAMPLE) else str(folder / location),
            problem,
            file.format,
            tuple(file.settings.items()),
        )
        for location, stem in stems.items()
    ]


def _variants(
    problem: Problem, budget: Budget, label: str, block: dict[str, Any], folder: Path
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """The label, algorithm and options of each point of a block's grid."""
    values = {key: v if isinstance(v, list) else [v] for key, v in _flattened(block)}
    grid = [key for key, value in _flattened(block) if isinstance(value, list)]
    if empty := [key for key in grid if not values[key]]:
        raise InputError(f"the list for {empty[0]} is empty. Give it a value, or remove it.")
    variants = {}
    refusals: dict[str, UnknownOption] = {}
    taken: set[str] = set()
    for point in itertools.product(*values.values()):
        given = dict(zip(values, point, strict=True))
        options = {k: anchor(v, folder) if k in CODE_KEYS else v for k, v in given.items()}
        algorithm = options.pop("use", label)
        configuration = _configure_what_fits(problem, algorithm, options, refusals)
        configuration.check(problem, budget)
        taken |= options.keys()
        shown = ", ".join(f"{key}={given[key]}" for key in grid if key in options or key == "use")
        variants[f"{label}[{shown}]" if shown else label] = algorithm, options
    for key, refusal in refusals.items():
        if key not in taken:
            raise refusal
    for name, (algorithm, options) in variants.items():
        yield name, algorithm, options


def _configure_what_fits(
    problem: Problem, algorithm: str, options: dict[str, Any], refusals: dict[str, UnknownOption]
) -> Configuration:
    """Move to `refusals` the options that this point lacks, such as `size` for roulette."""
    while True:
        try:
            return configure(problem, algorithm, options)
        except UnknownOption as refusal:
            del options[refusal.key]
            refusals[refusal.key] = refusal


def _flattened(block: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads `tournament.size = 3` as a table within a table."""
    for key, value in block.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield (prefix + key).strip().replace("-", "_"), value


def _best_known(path: Path) -> dict[str, float]:
    table = BEST_KNOWN.read(Book(str(path), {BEST_KNOWN.name: read_csv(path)}))
    return dict(zip(table["instance"], table["value"], strict=True))
