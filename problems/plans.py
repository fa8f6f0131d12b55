"""Reading a plan, from a result in any table form or from just the plan's tables."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from .errors import InputError
from .problem import Problem
from .solution import Plan, Solution
from .tables import Book, read_book
from .tables.csv_folder import read_csv
from .tables.json_file import parse_json
from .tables.text import read_text

PlanSource = str | PathLike[str] | Mapping[str, Any] | Solution


def read_plan(problem: Problem, source: PlanSource) -> Plan:
    plans, chosen = read_plans(problem, source)
    return plans[chosen or 0]


def read_plans(problem: Problem, source: PlanSource) -> tuple[list[Plan], int | None]:
    """Every plan, of which a front in JSON has several, and which is chosen, if it says."""
    if isinstance(source, Solution):
        source = source.plan
    if isinstance(source, Mapping):
        books, chosen = _from_data("the given plan", source)
    else:
        books, chosen = _from_file(problem, Path(source))
    return [_tables(problem, book) for book in books], chosen


def _tables(problem: Problem, book: Book) -> Plan:
    if problem.plan_tables:
        return {schema.name: list(schema.read(book)) for schema in problem.plan_tables}
    # A problem that does not describe its plan gets the cells as they are.
    return {name: sheet.records() for name, sheet in book.sheets.items()}


def _from_file(problem: Problem, path: Path) -> tuple[list[Book], int | None]:
    if form := problem.plan_files.get(path.suffix.lower()):
        text = read_text(path)
        try:
            return [Book.from_data(str(path), form.parse(text))], None
        except InputError as error:
            raise InputError(f"{path}, {error}") from None
    if path.suffix.lower() == ".csv" and len(problem.plan_tables) == 1:
        return [Book(str(path), {problem.plan_tables[0].name: read_csv(path)})], None
    if book := read_book(path):
        return [book], None
    return _from_data(str(path), parse_json(read_text(path), str(path)))


def _from_data(source: str, data: Any) -> tuple[list[Book], int | None]:
    if not (isinstance(data, Mapping) and isinstance(data.get("solutions"), list)):
        return [_book(source, data)], None
    solutions, chosen = data["solutions"], data.get("chosen")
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
    return Book.from_data(source, data["plan"] if has_plan else data)
