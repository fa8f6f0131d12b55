"""The keys of a run file, and errors that point into it."""

import copy
import itertools
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ...algorithms.operators import Operator
from ...algorithms.operators.from_libraries import from_library
from ...evaluators import Budget
from ...problems import PROBLEMS, InputError, Problem, read
from ...problems.instances import EXAMPLE, as_data
from ...problems.options import Count, OptionError, Options, Positive
from ...problems.overrides import is_ours
from ...problems.registry import anchor
from ...problems.terms.choosing import find_term
from ...problems.terms.problem import TakesTerms, terms_of, without_terms
from ...problems.terms.term import Term
from ...tables import Column, Schema, number
from ...tables.errors import unknown
from ...tables.files.csv_folder import lone_csv
from ...tables.files.paths import as_path, as_text
from ...tables.files.toml_file import read_toml
from ...tables.reading.dialect import Dialect
from ...tables.reading.reader import read_tables
from ..extensions import register
from .sources import Source, follows_from_its_tables, from_files, generated, locate

SHIPPED = Path(__file__).parent / "shipped"
BEST_KNOWN = Schema("best_known", (Column("instance"), Column("value", number)), key=("instance",))
MOST_SEEDS = 100_000


def _seed_list(seeds: Any) -> Any:
    if not isinstance(seeds, list) and type(seeds) is not int:
        raise ValueError("Give a whole number, with no quotes, or a list of them")
    return list(range(1, min(seeds, MOST_SEEDS + 1) + 1)) if type(seeds) is int else seeds


def _folder_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w .+-]{0,99}", name):
        raise ValueError("It names a folder, so use up to 100 letters, digits, spaces and hyphens")
    return name


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Patterns = Annotated[list[str], BeforeValidator(_listed)]
Block = dict[str, Any]


class Tuning(Options):
    """The keys of [tune]."""

    trials: Count = 30
    judge_on: Patterns = Field(default_factory=list)
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 1


class Studying(Options):
    """The keys of [study]."""

    demand: list[float] = Field(default_factory=lambda: [-10.0, -5, 5, 10])
    sweep: dict[str, list[Any]] = Field(default_factory=dict)
    replications: Annotated[int, Field(ge=2)] | None = None


class Keys(Budget):
    """The keys of a run file."""

    name: Annotated[str, AfterValidator(_folder_name)] | None = None
    instances: Patterns = Field(default_factory=list)
    generate: Annotated[list[Block], BeforeValidator(_listed)] = Field(default_factory=list)
    problem: str | None = None
    format: str | None = None
    mapping: str | None = None
    settings: dict[str, str | bool | int | float] = Field(default_factory=dict)
    terms: Annotated[list[Any], BeforeValidator(_listed)] = Field(default_factory=list)
    best_known: str | None = None
    stop_at_best_known: bool = False
    seconds_per_item: Positive | None = None
    control: str | None = None
    design: Literal["full", "orthogonal"] = "full"
    seeds: Annotated[
        list[Annotated[int, Field(ge=0)]],
        BeforeValidator(_seed_list),
        Field(min_length=1, max_length=MOST_SEEDS),
    ] = Field(default_factory=lambda: [1])
    validation: Annotated[int, Field(ge=2)] | None = None
    patience: Positive | None = None
    algorithms: Annotated[dict[str, Block], Field(min_length=1)]
    quick: Block = Field(default_factory=dict)
    tune: Tuning = Tuning()
    study: Studying | None = None


@dataclass(frozen=True)
class RunFile:
    """A run file that has been read, and can point to the line of a key."""

    path: Path
    text: str
    keys: Keys
    name: str
    problems: Mapping[str, Problem] = field(default_factory=dict)
    """Those that were given as objects, by the names that stand for them in `keys.instances`."""

    @classmethod
    def read(cls, source: str | PathLike[str], quick: bool = False) -> "RunFile":
        path = _shipped(str(source)) if str(source).startswith(EXAMPLE) else Path(source)
        return cls._checked(*read_toml(path), path, as_text(path.stem), quick)

    @classmethod
    def of(cls, data: Mapping[str, Any], quick: bool = False) -> "RunFile":
        """From Python. Paths count from the working folder."""
        given = data.get("instances", [])
        if not isinstance(given, Mapping):
            given = {
                str(one) if isinstance(one, str | PathLike) else f"instance-{number}": one
                for number, one in enumerate(
                    given if isinstance(given, list | tuple) else [given], 1
                )
            }
        problems = {
            str(name): one if isinstance(one, Problem) else read(one)
            for name, one in given.items()
            if not (isinstance(one, str | PathLike) and str(one) == name)
        }
        plain = _by_name({**data, "instances": list(map(str, given)), "terms": []}, {})
        terms = data.get("terms", [])
        plain["terms"] = list(terms) if isinstance(terms, tuple) else terms
        return replace(
            cls._checked(plain, "", Path("the given runs"), "runs", quick), problems=problems
        )

    @classmethod
    def _checked(cls, data: Block, text: str, path: Path, name: str, quick: bool) -> "RunFile":
        keys = _parse(data, path, text)
        # The quick form is checked even when it is not asked for.
        short = _parse(data | keys.quick, path, text)
        if quick and not keys.quick:
            raise InputError(f"{path}: it has no [quick] table. Add one, or leave out --quick.")
        return cls(path, text, short if quick else keys, (keys.name or name) + "-quick" * quick)

    @property
    def folder(self) -> Path:
        return self.path.resolve().parent

    @property
    def limits(self) -> dict[str, float]:
        """The keys that make the budget, or with none the default."""
        given = self.keys.model_dump(include={*Budget.model_fields, "seconds_per_item"})
        limits = {name: value for name, value in given.items() if value is not None}
        return limits or Budget.of().model_dump(exclude_none=True)

    def budget_for(self, problem: Problem) -> Budget:
        """Where both limits on time are given, the lower holds."""
        limits = self.limits
        if each := limits.pop("seconds_per_item", None):
            limits["seconds"] = min(each * _items(problem), limits.get("seconds", math.inf))
        return Budget.of(**limits)

    @property
    def seeds(self) -> list[int]:
        return list(dict.fromkeys(self.keys.seeds))

    @property
    def inputs(self) -> list[Path]:
        keys = self.keys
        named = [*keys.instances, *keys.tune.judge_on, keys.best_known, keys.mapping]
        return [self.path, *(self.folder / as_path(name) for name in named if name)]

    @contextmanager
    def at(self, what: str, *words: str) -> Iterator[None]:
        """Give an error its place: the first line that has these words, one after another."""
        try:
            yield
        except InputError as error:
            words += (error.key,) if isinstance(error, OptionError) else ()
            raise InputError(f"{_place(self.path, self.text, *words)}, {what}: {error}") from None

    def instances(self, patterns: list[str] | None = None) -> Iterator[tuple[Source, Problem]]:
        """Yield the file's instances, or else those that these patterns match, with its terms."""
        with self.at("terms", "terms"):
            terms = [_term(entry, self.folder) for entry in self.keys.terms]
        for source, problem in self._as_given(patterns):
            if terms:
                with self.at(f"terms on {source.label}", "terms"):
                    problem = problem.with_terms(*terms)
                    source = source.with_terms_of(problem)  # type: ignore[arg-type]
            yield source, problem

    def _as_given(self, patterns: list[str] | None) -> Iterator[tuple[Source, Problem]]:
        keys = self.keys
        locations = []
        for pattern in patterns or keys.instances:
            if pattern in self.problems:
                yield self._given(pattern)
                continue
            with self.at("instances", pattern):
                locations += locate(as_path(pattern), self.folder)
        mapping = keys.mapping and self.folder / as_path(keys.mapping)
        how = {"format": keys.format, "settings": keys.settings, "mapping": mapping or None}
        with self.at("instances", "judge_on" if patterns else "instances"):
            problem = anchor(keys.problem, self.folder)
            yield from from_files(locations, self.folder, problem=problem, **how)
        for block in () if patterns else keys.generate:
            with self.at("[[generate]]", "generate"):
                yield from generated(block, self.folder, keys.settings)

    def _given(self, name: str) -> tuple[Source, Problem]:
        given = self.problems[name]
        problem = without_terms(given)
        # A subclass that keeps its model's name must not take that model's place.
        if problem.name not in {kind.name for kind in PROBLEMS} and not is_ours(type(problem)):
            register(type(problem))
        if self.keys.settings:
            if not follows_from_its_tables(problem):
                raise InputError(
                    f"{name}: it holds more than its tables, so it cannot be read again with other "
                    "settings. Give the settings when you make it."
                )
            problem = read(as_data(problem), problem=type(problem), settings=self.keys.settings)
            given = problem.with_terms(*terms_of(given)) if terms_of(given) else problem
        return Source.of_object(name, given), given

    def best_known(self) -> dict[str, float]:
        if not self.keys.best_known:
            return {}
        path = self.folder / as_path(self.keys.best_known)
        with self.at("best_known", "best_known"):
            (table,) = read_tables(
                lone_csv(path, BEST_KNOWN.name), [BEST_KNOWN], Dialect()
            ).values()
        known = dict(zip(table["instance"], table["value"], strict=True))
        return {Path(name).stem: value for name, value in known.items()} | known


def _items(problem: Problem) -> int:
    """A problem with no groups has an item for each gene."""
    if isinstance(problem, TakesTerms):
        return len(problem.group_layout().item_names)
    return len(problem.genome)


def _term(entry: Any, folder: Path) -> Term:
    """An entry of `terms` is a term, or a table with the key `term` and that term's options."""
    options = dict(entry) if isinstance(entry, Mapping) else {"term": entry}
    if "term" not in options:
        raise InputError('a table needs the key term, as in {term = "mine.py:fuel", factor = 0.5}.')
    choice = options.pop("term")
    term = find_term(anchor(choice, folder) if isinstance(choice, str) else choice)
    return term.with_options({key.replace("-", "_"): value for key, value in options.items()})


def _by_name(value: Any, named: dict[str, Any]) -> Any:
    """As TOML would have it. Operators and classes are registered, and stand as their names.

    `named` gathers them, so that two operators of one name, such as two partials, stay apart.
    """
    if isinstance(value, Mapping):
        return {key: _by_name(part, named) for key, part in value.items()}
    if isinstance(value, list | tuple | range):
        return [_by_name(part, named) for part in value]
    if isinstance(value, PathLike):
        return str(value)
    if not callable(value):
        return value
    part = from_library(value)
    if not isinstance(part, Operator):
        name = register(part).name
        if named.setdefault(name, value) is not value:
            raise InputError(f"two classes are called {name!r}. Give each its own name.")
        return name
    is_changed = part is not value and part.is_ours  # and must not take the place of ours
    numbered = (f"{part.name}-{number}" for number in itertools.count(2))
    names = numbered if is_changed else itertools.chain([part.name], numbered)
    part = copy.copy(part)
    part.name = next(name for name in names if named.setdefault(name, value) is value)
    return register(part).name


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(SHIPPED.glob("*.toml"))}


def _shipped(source: str) -> Path:
    name = source.removeprefix(EXAMPLE)
    if name not in shipped():
        raise InputError(unknown("run file", name, shipped()))
    return shipped()[name]


def _parse(data: Block, path: Path, text: str) -> Keys:
    try:
        keys = Keys.parse(data, "", "key")
    except OptionError as error:
        raise InputError(f"{_place(path, text, *error.key.split('.'))}{error}") from None
    if not (keys.instances or keys.generate):
        raise InputError(f'{path}: it has no instances. Add some, as in instances = ["a.xlsx"].')
    if keys.stop_at_best_known and not keys.best_known:
        place = _place(path, text, "stop_at_best_known")
        raise InputError(f"{place}: stop_at_best_known needs those values. Add best_known.")
    return keys


def _place(path: Path, text: str, *words: str) -> str:
    code = re.sub(r"(?m)^\s*?#.*$", lambda m: "\n" * m[0].count("\n"), text)
    position = None
    for word in words:
        spelling = re.sub(r"_|\\-", "[-_]", re.escape(word))
        if found := re.compile(rf"(?<![\w-]){spelling}(?![\w-])").search(code, position or 0):
            position = found.start()
    line = None if position is None else code.count("\n", 0, position) + 1
    return f"{path}, line {line}" if line else str(path)
