"""Results in a few lines, for the terminal and the page alike."""

import math
from typing import Any

from ...problems.solution import Rows, Solution
from ...tables.errors import figure
from .picking import points_of
from .record import Record

STOPS = {
    "seconds": "time ran out",
    "evaluations": "evaluations ran out",
    "stalled": "no better plan for too long",
    "proof": "proven",
    "callback": "stopped by the callback",
    "generations": "generations ran out",
    "failed": "stopped by an error",
    "work": "the solver's work limit was reached",
}


def summary(result: Record) -> list[tuple[str, str]]:
    """Labels and values. Parts of the cost are indented below it."""
    lines = [("problem", result.problem), ("status", result.status)]
    if best := result.best:
        if len(result.solutions) > 1 and best.objectives:
            lines += _front(result)
        lines += _costs(best)
        for row in best.details.get("phases", [])[:-1]:
            lines.append((f"{row['phase']} phase", f"cost {figure(row['cost'])}"))
    if result.baseline and best:
        base = result.baseline["objectives"]
        changes = (
            f"{_words(name)} {figure(value)}"
            + (f" (this plan {best.objectives[name] / value - 1:+.0%})" if value else "")
            for name, value in base.items()
        )
        lines.append(("baseline", f"{result.baseline['name']}: {', '.join(changes)}"))
    if result.bound is not None:
        gap = f" (gap {result.gap:.2%})" if result.gap else ""
        lines.append(("bound", figure(result.bound) + gap))
    if result.algorithm:
        stopped = STOPS.get(result.stopped or "", result.stopped)
        effort = f"{result.seconds:.2f} s, {result.evaluations:,} evaluations"
        lines.append(("search", f"{result.algorithm}, seed {result.seed}, {effort}; {stopped}"))
    return lines


def _words(name: str) -> str:
    return name.replace("_", " ")


def _front(result: Record) -> list[tuple[str, str]]:
    count, points = len(result.solutions), points_of(result.solutions)
    spans = (
        f"{_words(name)} {column.min():.8g} to {column.max():.8g}"
        for name, column in zip(result.solutions[0].objectives, points.T, strict=True)
    )
    return [
        ("front", f"{count} plans: {', '.join(spans)}"),
        ("chosen", f"plan {result.chosen + 1}"),
    ]


def spelt(value: float, estimate: dict[str, Any] | None) -> str:
    """The estimate's interval gets two digits, and the value as many decimals."""
    if not (estimate and estimate["half_width"] > 1e-9 * abs(estimate["mean"])):
        return figure(value)
    return f"{value:.{max(1 - math.floor(math.log10(estimate['half_width'])), 0)}f}"


def spreads(rows: Rows) -> list[list[str]]:
    """A table of simulated measures, each rounded to what its interval supports."""
    columns = list(rows[0])[1:]
    lines = ([row["measure"], *(spelt(round(row[c], 6), row) for c in columns)] for row in rows)
    return [["measure", *map(_words, columns)], *lines]


def _costs(solution: Solution) -> list[tuple[str, str]]:
    estimate = solution.estimate
    # A cost that has no noise may be simulated too, and then stands beside its estimate.
    is_simulated = estimate and estimate["mean"] in solution.objectives.values()
    own = estimate if is_simulated else None
    lines = [(_words(name), spelt(value, own)) for name, value in solution.objectives.items()]
    others = {n: v for n, v in solution.breakdown.items() if n not in solution.objectives}
    parts = [(f"  {_words(name)}", spelt(value, own)) for name, value in others.items()]
    if estimate:
        interval = (
            f"{spelt(estimate['mean'], estimate)} ± {spelt(estimate['half_width'], estimate)} (95%)"
        )
        interval += f", from {estimate['replications']:,} fresh replications"
        if is_simulated:
            lines[0] = lines[0][0], interval
        else:
            lines.append(("simulated", interval))
    if len(others) < len(solution.breakdown):  # it lists measures, and not parts of one objective
        return [*lines, ("other figures", ""), *parts]
    return lines[:1] + parts + lines[1:]
