"""Reading, generating and writing the instances of any problem."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .door_assignment import DoorAssignment
from .errors import InputError, unknown
from .location import Location
from .options import options_of, whole_number
from .order_points import OrderPoints
from .problem import Format, Problem
from .registry import Registry, is_reference, load
from .routing import Routing
from .tables import Book, Instance, check_target, read_book, write_tables
from .tables.files import ending
from .tables.json_file import parse_json, write_json
from .tables.schema import SETTINGS
from .tables.text import read_text
from .transshipment import Transshipment
from .truck_scheduling import TruckScheduling

PROBLEMS: Registry[type[Problem]] = Registry(
    "problem", DoorAssignment, OrderPoints, TruckScheduling, Location, Routing, Transshipment
)
EXAMPLE = "example:"
INSTANCE_ENDINGS = (".json", ".xlsx", "")


def read(
    source: str | PathLike[str] | Mapping[str, Any],
    *,
    problem: str | type[Problem] | None = None,
    format: str | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Problem:
    """Read a JSON file, workbook, CSV folder, benchmark file, `example:NAME` or dictionary."""
    if isinstance(source, Mapping):
        book = Book.from_data("the given data", source)
    elif str(source).startswith(EXAMPLE):
        book = Book.from_data(str(source), _example(str(source).removeprefix(EXAMPLE)))
    else:
        book = read_book(Path(source)) or _read_text_file(Path(source), format)
    model = problem_type(problem) if problem else _declared_problem(book)
    return model(Instance.read(book, model.tables, model.settings, settings or {}))


def generate(
    problem: str | type[Problem], generator: str | None = None, *, seed: int = 1, **options: Any
) -> Problem:
    """Draw a random instance."""
    model = problem_type(problem)
    generator = generator or next(iter(model.generators), "")
    if generator not in model.generators and not is_reference(generator):
        raise InputError(f"{model.name}: {unknown('generator', generator, model.generators)}")
    draw = model.generators.get(generator) or load(generator)
    checked = options_of(draw, skip=1).parse(options, f"generator {generator}")
    rng = np.random.default_rng(whole_number("seed", seed, least=0))
    return read(draw(rng, **dict(checked)), problem=model)


def write(problem: Problem, target: str | PathLike[str]) -> None:
    """Write an instance as .json, as .xlsx, or as a folder of CSV files."""
    path = Path(target)
    check_target(path, INSTANCE_ENDINGS)
    if ending(path) == ".json":
        write_json(path, as_data(problem))
        return
    settings = {"problem": problem.name, **problem.instance.settings}
    grids: dict[str, Any] = {SETTINGS.name: [("setting", "value"), *settings.items()]}
    # Empty tables are written too: they show what can be filled in, and replace stale files.
    for name, table in problem.instance.tables.items():
        grids[name] = [list(table.columns), *zip(*table.columns.values(), strict=True)]
    write_tables(path, grids)


def as_data(problem: Problem) -> dict[str, Any]:
    """The JSON form of an instance."""

    def filled(row: Mapping[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in row.items() if value is not None}

    instance = problem.instance
    tables = {name: list(map(filled, table)) for name, table in instance.tables.items()}
    return {"problem": problem.name, "settings": filled(instance.settings), **tables}


def problem_type(problem: str | type[Problem]) -> type[Problem]:
    found: Any = problem
    if isinstance(problem, str):
        found = load(problem) if is_reference(problem) else PROBLEMS[problem]
    if not (isinstance(found, type) and issubclass(found, Problem)):
        raise InputError(f"{problem} is not a subclass of crossdock.Problem.")
    return found


def examples() -> dict[str, Callable[[], dict[str, Any]]]:
    return {name: make for model in PROBLEMS for name, make in model.examples.items()}


def _example(name: str) -> dict[str, Any]:
    # A problem's name stands for its first example.
    known = examples() | {m.name: next(iter(m.examples.values())) for m in PROBLEMS if m.examples}
    if name not in known:
        raise InputError(unknown("example", name, known))
    return known[name]()


def _read_text_file(path: Path, format: str | None) -> Book:
    text = read_text(path, ends_at_nul=path.suffix.lower() != ".json")
    formats: Registry[Format] = Registry("format", *(f for m in PROBLEMS for f in m.formats))
    if not format and (path.suffix.lower() == ".json" or text.lstrip().startswith("{")):
        return Book.from_data(str(path), parse_json(text, str(path)))
    # The later formats have the stricter tests.
    fitting = (form for form in reversed(list(formats)) if form.recognises(text))
    chosen = formats[format] if format else next(fitting, None)
    if chosen is None:
        names = ", ".join(form.name for form in formats)
        raise InputError(
            f"{path}: not a form that can be read. Give a JSON file, a workbook, a folder with a "
            f"CSV file for each table, or a file in a --format: {names}."
        )
    try:
        return Book.from_data(str(path), chosen.parse(text))
    except InputError as error:
        raise InputError(f"{path}, {error}") from None


def _declared_problem(book: Book) -> type[Problem]:
    """The problem that the file names, or else the only one whose tables it has."""
    for row in SETTINGS.read(book):
        if row["setting"] == "problem":
            try:
                return PROBLEMS[str(row["value"]).strip().casefold()]
            except InputError as error:
                raise InputError(f"{book.source}: {error}") from None
    shared = {m: sum(schema.name in book.sheets for schema in m.tables) for m in PROBLEMS}
    likeliest = [model for model, count in shared.items() if count == max(shared.values()) > 0]
    if len(likeliest) != 1:
        raise InputError(
            f"{book.source}: it does not say which problem it holds. Add the setting 'problem' "
            f"or pass --problem, with one of: {', '.join(model.name for model in PROBLEMS)}."
        )
    return likeliest[0]
