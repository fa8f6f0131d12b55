"""What a command does with a result: pick from it, write it, print it, and choose the exit code."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import crossdock

from .arguments import key_values
from .terminal import INTERRUPTED, NO_PLAN, say, show, show_notes, show_table

if TYPE_CHECKING:
    from ..problems import Problem
    from ..problems.solution import Rows
    from ..runs import Result

MOST_ROWS = 15


def check_targets(problem: "Problem", targets: list[Path] | None, *inputs: Path | None) -> None:
    from ..runs.results.files import check_map, result_endings
    from ..tables import check_target

    for target in targets or ():
        check_target(target, result_endings(problem), [path for path in inputs if path])
        check_map(problem, target)


def wishes_from(problem: "Problem", pick: list[str] | None) -> dict[str, Any]:
    from ..runs.results.picking import read_wishes

    return read_wishes(problem.objectives, key_values(pick, "--pick")) if pick else {}


def finish(
    problem: "Problem", result: "Result", wishes: dict[str, Any], targets: list[Path] | None
) -> None:
    try:
        if wishes and result.status in ("optimal", "feasible"):
            result = result.pick(**wishes)
    finally:
        # A wish that no plan meets must not lose the front.
        deliver(problem, result, targets)
    if result.stopped == "interrupted":
        raise typer.Exit(INTERRUPTED)
    if result.status in ("infeasible", "unknown"):
        raise typer.Exit(NO_PLAN)


def deliver(problem: "Problem", result: "Result", targets: list[Path] | None) -> None:
    # Files come first, so that a closed pipe cannot lose them; a failed one spoils no other.
    failures = []
    has_picture = result.best and result.best.objectives
    for target in targets or ():
        if has_picture or target.suffix.lower() not in (".png", ".svg"):
            try:
                result.write(target)
                say(f"Wrote {target}")
            except crossdock.InputError as error:
                failures.append(error)
    _print(problem, result)
    if failures:
        raise failures[0]


def _print(problem: "Problem", result: "Result") -> None:
    from ..runs.results.summary import spreads, summary

    show_table(summary(result, problem))
    if best := result.best:
        if measures := best.details.get("simulation"):
            show()
            show_table(spreads(measures), numeric=range(1, len(measures[0])))
        wanted = [name for name in problem.printed_tables if best.details.get(name)]
        tables = problem.present(best) if wanted else {}
        for name in wanted:
            _print_table(name, tables[name])
        for violation in best.violations:
            show(f"broken: {violation}")
    show_notes(result.notes)


def _print_table(name: str, rows: "Rows") -> None:
    from ..runs.results.grids import grid
    from ..tables.values.rounding import as_read, decimals_of

    headings, *cells = grid(rows[:MOST_ROWS])
    decimals = list(map(decimals_of, zip(*cells, strict=True)))
    show(f"\n{name.replace('_', ' ').capitalize()}")
    show_table(
        [
            [word.replace("_", " ") for word in headings],
            *([*map(as_read, row, decimals)] for row in cells),
        ]
    )
    if rows[MOST_ROWS:]:
        show(f"And {len(rows) - MOST_ROWS} more, which --out writes.")
