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
    if isinstance(source, Solution):
        source = source.plan
    if isinstance(source, Mapping):
        book = _from_data("the given plan", source)
    else:
        book = _from_file(problem, Path(source))
    if problem.plan_tables:
        return {schema.name: list(schema.read(book)) for schema in problem.plan_tables}
    # A problem that does not describe its plan gets the cells as they are.
    return {name: sheet.records() for name, sheet in book.sheets.items()}


def _from_file(problem: Problem, path: Path) -> Book:
    if path.suffix.lower() == ".csv" and len(problem.plan_tables) == 1:
        return Book(str(path), {problem.plan_tables[0].name: read_csv(path)})
    return read_book(path) or _from_data(str(path), parse_json(read_text(path), str(path)))


def _from_data(source: str, data: Any) -> Book:
    if isinstance(data, Mapping) and isinstance(data.get("solutions"), list):
        if not data["solutions"]:
            raise InputError(f"{source}: this result holds no plan. Give one that does.")
        data = data["solutions"][0]
    if isinstance(data, Mapping) and isinstance(data.get("plan"), Mapping):
        data = data["plan"]
    return Book.from_data(source, data)
