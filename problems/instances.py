"""Reading, generating and writing the instances of any problem."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..tables import Book, Column, Instance, check_target, write_tables
from ..tables.errors import InputError, nearest, recorded_warnings, unknown, warn
from ..tables.files.json_file import write_json
from ..tables.files.paths import as_text
from ..tables.forms import ending
from ..tables.instance import SETTINGS, Given, given_settings, overriding, with_settings
from ..tables.reading.dialect import Dialect, MappingSource, read_mapping
from ..tables.reading.reader import Reader
from ..tables.values.spelling import canonical
from .door_assignment import DoorAssignment
from .freight_flow import FreightFlow
from .location import Location
from .opening import open_book
from .options import options_of, whole_number
from .order_points import OrderPoints
from .pickup_delivery import PickupDelivery
from .problem import Problem
from .registry import Registry, is_reference, load
from .routing import Routing
from .transshipment import Transshipment
from .truck_scheduling import TruckScheduling

PROBLEMS: Registry[type[Problem]] = Registry(
    "problem",
    DoorAssignment,
    OrderPoints,
    TruckScheduling,
    Location,
    Routing,
    Transshipment,
    PickupDelivery,
    FreightFlow,
)
EXAMPLE = "example:"
INSTANCE_ENDINGS = (".json", ".xlsx", "")


def read(
    source: str | PathLike[str] | Mapping[str, Any],
    *,
    problem: str | type[Problem] | None = None,
    format: str | None = None,
    settings: Mapping[str, Any] | None = None,
    mapping: MappingSource | None = None,
) -> Problem:
    """Read an instance. What is assumed or ignored gives an `InputWarning`, and stands in every
    result.

    Args:
        source: The path of a JSON file, a workbook, a folder of CSV files or a benchmark file;
            "example:NAME"; "mine.py:NAME" for a problem that this file makes, such as a grouping;
            or a dictionary in the JSON form. A table in it may also be a pandas or Polars frame, a
            dictionary of columns, or a NumPy matrix.
        problem: A name, a reference such as "mine.py:Yard", or a subclass of `Problem`. It is
            needed only if the source does not say which problem it holds.
        format: The name of a benchmark format, if it is not recognised.
        settings: Values that take the place of the instance's own settings.
        mapping: A TOML file or a dictionary that says which of the user's headings are ours.

    Returns:
        The problem, ready to solve.

    Raises:
        InputError: The source is missing or has faults. The message gives the place of each.
    """
    if is_made_in_code(source):
        if problem or format or settings or mapping:
            raise InputError(f"{source}: it is made in code, so it takes no settings or mapping.")
        if not isinstance(made := load(str(source)), Problem):
            raise InputError(
                f"{source}: that is no problem. Name one, as crossdock.grouping makes."
            )
        return made
    with recorded_warnings() as said:
        try:
            built = _build(source, problem, format, settings, mapping)
        except MemoryError:
            raise InputError("there is not enough memory for this instance. Split it.") from None
        # An example has the columns of both location and routing, on purpose.
        is_example = isinstance(source, str) and source.startswith(EXAMPLE) and not settings
        for message in () if is_example else built.input_warnings():
            warn(message)
    if hasattr(built, "instance"):
        built.instance.warnings.extend(map(as_text, said))
    return built


def is_made_in_code(source: object) -> bool:
    """Return whether an instance is given as `file.py:name`."""
    file, _, name = str(source).rpartition(":") if isinstance(source, str | PathLike) else ("",) * 3
    return file.endswith(".py") and name.isidentifier()


def _build(
    source: str | PathLike[str] | Mapping[str, Any],
    problem: str | type[Problem] | None,
    format: str | None = None,
    settings: Mapping[str, Any] | None = None,
    mapping: MappingSource | None = None,
) -> Problem:
    dialect, mapped = read_mapping(mapping)
    overrides = overriding(mapped, dialect.mapping) | overriding(settings or {})
    dialect = with_settings(dialect, overrides)
    asked = problem_type(problem) if problem else None
    reader = Reader(open_source(source, asked, format, dialect.encoding), dialect)
    given = given_settings(reader, overrides)
    model = asked or _declared_problem(reader, given.get("problem"))
    ours = [schema.name for schema in model.tables]
    for table in dialect.tables.keys() - {*ours, SETTINGS.name}:
        if nearest(table, ours, cutoff=0.75):  # any other may be a table of the plan
            dialect.check_tables(ours)
    built = model(Instance.read(reader, model.tables, model.settings, given))
    dialect.check_tables([*ours, *(schema.name for schema in built.plan_tables)])
    return built


def open_source(
    source: str | PathLike[str] | Mapping[str, Any],
    model: type[Problem] | None,
    format: str | None,
    encoding: str | None,
) -> Book:
    """Return the raw tables of anything that `read` takes."""
    if isinstance(source, Mapping):
        return Book.from_data("the given data", source, is_python=True)
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"an instance is a path, or a dictionary of named tables, and not a "
            f'{type(source).__name__}. Write it like {{"doors": frame, "flows": frame}}.'
        )
    if str(source).startswith(EXAMPLE):
        return Book.from_data(str(source), _example(str(source).removeprefix(EXAMPLE)))
    formats = [form for kind in (*PROBLEMS, model or Problem) for form in kind.formats]
    return open_book(Path(source), formats, format, encoding)


def rebuilt(problem: Problem, data: Mapping[str, Any]) -> Problem:
    """Return a problem of the same class, source and units from changed data in the JSON form."""
    model = type(problem)
    old = problem.instance
    reader = Reader(Book.from_data(old.source, data), Dialect())
    # The data is ours, so no column of it may be passed over as meaning something else.
    schemas = [
        replace(schema, columns=tuple(replace(one, lenient=False) for one in schema.columns))
        for schema in model.tables
    ]
    new = Instance.read(reader, schemas, model.settings, given_settings(reader, {}))
    return model(replace(new, dialect=old.dialect, units=old.units))


def generate(
    problem: str | type[Problem], generator: str | None = None, *, seed: int = 1, **options: Any
) -> Problem:
    """Draw a random instance.

    Args:
        problem: A name, a reference, or a subclass of `Problem`.
        generator: One of the problem's generators, or a reference to a function. By default, the
            first that `crossdock list` prints.
        seed: The same seed and options give the same instance.
        **options: The generator's own, such as its sizes.

    Returns:
        The problem, ready to solve or to write.

    Raises:
        InputError: A name or an option is unknown, or a value is out of range.
    """
    model = problem_type(problem)
    generator = generator or next(iter(model.generators), "")
    if generator not in model.generators and not is_reference(generator):
        raise InputError(f"{model.name}: {unknown('generator', generator, model.generators)}")
    draw = model.generators.get(generator) or load(generator)
    checked = options_of(draw, skip=1).parse(options, f"generator {generator}")
    rng = np.random.default_rng(whole_number("seed", seed, least=0))
    data = draw(rng, **dict(checked))
    return read(data, problem=model) if is_reference(generator) else _build(data, model)


def write(problem: Problem, target: str | PathLike[str]) -> None:
    """Write an instance in the form that the path's ending asks for.

    Args:
        problem: A problem that was read or generated.
        target: A path that ends in .json or .xlsx, or has no ending for a folder of CSV files.

    Raises:
        InputError: The ending is unknown, or the path is the source or cannot be written.
    """
    path = Path(target)
    if not hasattr(problem, "instance"):
        raise InputError(f"{problem.name} was made in code, and has no tables to write.")
    check_target(path, INSTANCE_ENDINGS, [problem.instance.source])
    if ending(path) == ".json":
        write_json(path, as_data(problem, with_own_columns=True))
        return
    settings = {"problem": problem.name, **problem.instance.settings}
    grids: dict[str, Any] = {SETTINGS.name: [("setting", "value"), *settings.items()]}
    # Empty tables are written too: they show what can be filled in, and replace stale files.
    for name, table in problem.instance.tables.items():
        columns = table.columns | table.own_columns()
        grids[name] = [list(columns), *zip(*columns.values(), strict=True)]
    notes = {
        schema.name: {(0, n): _note(column) for n, column in enumerate(schema.columns)}
        for schema in problem.tables
    }
    notes[SETTINGS.name] = {
        (0, 0): "What is set. Each has a note of its own.",
        (0, 1): "Its value.",
        (1, 0): "Which problem these tables are for.",
    } | {(n, 0): _note(setting) for n, setting in enumerate(problem.settings, 2)}
    write_tables(path, grids, notes)


def _note(column: Column) -> str:
    need = "Optional." if column.optional else "Required."
    default = "" if column.default is None else f"If blank, {column.default}."
    return " ".join(filter(None, [column.note, default or need]))


def as_data(problem: Problem, with_own_columns: bool = False) -> dict[str, Any]:
    """Return the JSON form of an instance, and if asked with the user's other columns."""

    def filled(row: Mapping[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in row.items() if value is not None}

    instance = problem.instance
    # A table that came after a release is left out while empty, so stored runs keep their keys.
    unused = {s.name for s in problem.tables if s.lenient and not len(instance[s.name])}
    tables = {}
    for name, table in instance.tables.items():
        if name not in unused:
            own = table.own_columns() if with_own_columns else {}
            tables[name] = list(map(filled, replace(table, columns=table.columns | own)))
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


def _declared_problem(reader: Reader, named: Given | None) -> type[Problem]:
    """The problem that the file names, or else the only one whose tables it has."""
    if named and named.cell:
        try:
            return PROBLEMS[canonical(named.cell).replace("_", "-")]
        except InputError as error:
            raise InputError(f"{named.place}: {error}") from None
    if reader.remarks.faults:
        reader.remarks.deliver()
    shared = {m: sum(reader.sources.has(s.name) for s in m.tables) for m in PROBLEMS}
    likeliest = [model for model, count in shared.items() if count == max(shared.values()) > 0]
    if len(likeliest) != 1:
        raise InputError(
            f"{reader.book.source}: it does not say which problem it holds. Add the setting "
            f"'problem' or pass --problem, with one of: {', '.join(m.name for m in PROBLEMS)}."
        )
    return likeliest[0]
