"""Reading a plan, from a result in any table form or from just the plan's tables."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..tables import Book, read_book
from ..tables.errors import InputError, warn
from ..tables.files import csv_folder
from ..tables.files.in_memory import is_frame
from ..tables.files.json_file import parse_json
from ..tables.files.text import read_text
from ..tables.reading.dialect import Dialect
from ..tables.reading.reader import read_tables
from ..tables.values.spelling import canonical
from .edits import ignored_edits
from .problem import Problem
from .solution import Plan, Solution

PlanSource = str | PathLike[str] | Mapping[str, Any] | Solution
GIVEN = "the given plan"


def read_plan(problem: Problem, source: PlanSource) -> Plan:
    """Return the one plan, or of a front the chosen one."""
    books, chosen = _books(problem, source)
    return _tables(problem, books[chosen or 0])


def read_plans(problem: Problem, source: PlanSource) -> tuple[list[Plan], int | None]:
    """Every plan, of which a front in JSON has several, and which is chosen, if it says."""
    books, chosen = _books(problem, source)
    return [_tables(problem, book) for book in books], chosen


def _books(problem: Problem, source: PlanSource) -> tuple[list[Book], int | None]:
    if isinstance(source, Solution):
        source = source.plan
    if is_frame(source):
        source = {problem.plan_tables[0].name if problem.plan_tables else "plan": source}
    if isinstance(source, Mapping):
        return _from_data(GIVEN, source)
    return _from_file(problem, Path(source))


def _tables(problem: Problem, book: Book) -> Plan:
    if not problem.plan_tables:
        # A problem that does not describe its plan gets the cells as they are.
        sheets = zip(book.titles, book.loaders, strict=True)
        return {canonical(title): load(()).records() for title, load in sheets}
    if len(book.titles) == 1 and _needs_one_table(problem):
        book = replace(book, titles=[problem.plan_tables[0].name])
    dialect = replace(_dialect(problem), is_for_plan=True)
    return problem.plan_of(read_tables(book, problem.plan_tables, dialect))


def _needs_one_table(problem: Problem) -> bool:
    return bool(problem.plan_tables) and all(table.optional for table in problem.plan_tables[1:])


def _dialect(problem: Problem) -> Dialect:
    return problem.instance.dialect if hasattr(problem, "instance") else Dialect()


def _from_file(problem: Problem, path: Path) -> tuple[list[Book], int | None]:
    suffix = path.suffix.lower()
    encoding = _dialect(problem).encoding
    if form := problem.plan_files.get(suffix):
        text = read_text(path, encoding)
        try:
            return [Book.from_data(str(path), form.parse(text))], None
        except InputError as error:
            raise InputError(f"{path}, {error}") from None
    if suffix in csv_folder.SUFFIXES and _needs_one_table(problem):
        return [csv_folder.lone_csv(path, problem.plan_tables[0].name, encoding)], None
    if book := read_book(path, encoding):
        for message in ignored_edits(book, problem.handouts):
            warn(message)
        return [book], None
    return _from_data(str(path), parse_json(read_text(path, encoding), str(path)))


def _from_data(source: str, data: Any) -> tuple[list[Book], int | None]:
    if not (isinstance(data, Mapping) and isinstance(data.get("solutions"), list)):
        return [_book(source, data)], None
    solutions = data["solutions"]
    chosen = data.get("chosen")
    if not solutions:
        raise InputError(f"{source}: this result holds no plan. Give one that does.")
    if chosen is not None and not (type(chosen) is int and 0 <= chosen < len(solutions)):
        raise InputError(f"{source}: chosen must be from 0 to {len(solutions) - 1}. Correct it.")
    places = (
        [f"{source}, plan {n + 1}" for n in range(len(solutions))] if solutions[1:] else [source]
    )
    return list(map(_book, places, solutions)), chosen


def _book(source: str, data: Any) -> Book:
    has_plan = isinstance(data, Mapping) and isinstance(data.get("plan"), Mapping)
    return Book.from_data(source, data["plan"] if has_plan else data, source.startswith(GIVEN))
