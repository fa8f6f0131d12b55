"""Results in a few lines, for the terminal and the page alike."""

import math
from dataclasses import replace
from typing import Any

from ...problems import Problem
from ...problems.solution import Rows, Solution
from ...tables.errors import counted
from ...tables.values.rounding import LEAST_SHARE, per_cent, rounded
from .picking import points_of
from .record import Record

Lines = list[tuple[str, str]]
STATUSES = {
    "optimal": "optimal: no plan is better",
    "feasible": "feasible: the plan keeps every rule",
    "unknown": "unknown: no plan was found",
}
STOPS = {
    "seconds": "used its time",
    "evaluations": "used its evaluations",
    "stalled": "ended when it stopped improving",
    "proof": "ended with a proof",
    "callback": "stopped by the callback",
    "best_known": "stopped at the best known value",
    "generations": "used its generations",
    "failed": "stopped by an error",
    "work": "used the solver's work limit",
}


def summary(result: Record, problem: Problem | None) -> Lines:
    """Labels and values, with what matters most first. Parts of the cost are indented."""
    units = _units(problem)
    lines = Lines()
    parts = Lines()
    if best := result.best:
        lines, parts = _costs(_without_measures(best, result.terms), units)
        for label, other in (("start", result.start), ("baseline", result.baseline)):
            lines += [(label, _comparison(best, other, units))] if other else []
        lines += problem.plan_highlights(best) if problem else []
    if result.warnings:
        lines.append(("warnings", f"{len(result.warnings):,}, on what was assumed or ignored"))
    lines.append(("status", STATUSES.get(result.status, result.status)))
    if result.bound is not None:
        lines.append(("bound", rounded(result.bound) + _possible_saving(result.gap)))
    if best and len(result.solutions) > 1 and best.objectives:
        lines += _front(result)
    lines += [*parts, ("problem", result.problem)]
    lines += [("terms", ", ".join(map(spelt_term, result.terms)))] * bool(result.terms)
    if result.algorithm:
        stopped = STOPS.get(result.stopped or "", result.stopped)
        effort = f"{result.seconds:.2f} s, {counted(result.evaluations, 'evaluation')}"
        lines.append(("search", f"{result.algorithm}, seed {result.seed}, {effort}; {stopped}"))
    return lines


def spelt_term(term: dict[str, Any]) -> str:
    """Return a term of a result with its role and its options."""
    options = (f"{key}={value}" for key, value in term.get("options", {}).items())
    return f"{term.get('name')} ({', '.join([str(term.get('role')), *options])})"


def _without_measures(solution: Solution, terms: Rows) -> Solution:
    """Leave out of the breakdown those terms that are no part of the first objective."""
    names = {str(term.get("name")) for term in terms if term.get("role") != "cost"}
    keys = {f"your {name}" if f"your {name}" in solution.breakdown else name for name in names}
    parts = {key: value for key, value in solution.breakdown.items() if key not in keys}
    return replace(solution, breakdown=parts)


def _units(problem: Problem | None) -> dict[str, str]:
    """Each with a space before it. A cost has one only if a heading of the instance gave it."""
    money = problem.instance.units.get("money") if problem and hasattr(problem, "instance") else ""
    units = ({"cost": money} if money else {}) | dict(problem.figure_units if problem else {})
    return {name: f" {unit}" for name, unit in units.items()}


def _comparison(best: Solution, other: dict[str, Any], units: dict[str, str]) -> str:
    figures = [
        f"{_words(name)} {rounded(value)}{units.get(name, '')} "
        f"({change(best.objectives[name], value)})"
        for name, value in other["objectives"].items()
        if name in best.objectives
    ]
    broken = other.get("violations")
    faults = f", which breaks {counted(len(broken), 'rule')}" if broken else ""
    return f"{other['name']}{faults}: {', '.join(figures)}"


def change(value: float, before: float) -> str:
    """How this plan stands to another."""
    if math.isclose(value, before, rel_tol=1e-9, abs_tol=1e-9):
        return "the same in this plan"
    amount = per_cent(value / before - 1) if before else rounded(abs(value))
    return f"this plan saves {amount}" if value < before else f"this plan has {amount} more"


def _possible_saving(gap: float | None) -> str:
    if not gap:
        return ""
    if gap < LEAST_SHARE:
        return f": no plan saves as much as {per_cent(LEAST_SHARE)}"
    return f": no plan saves more than {per_cent(gap)}"


def _words(name: str) -> str:
    return name.replace("_", " ")


def _front(result: Record) -> list[tuple[str, str]]:
    count = len(result.solutions)
    points = points_of(result.solutions)
    spans = (
        f"{_words(name)} {rounded(column.min())} to {rounded(column.max())}"
        for name, column in zip(result.solutions[0].objectives, points.T, strict=True)
    )
    return [
        ("front", f"{count} plans: {', '.join(spans)}"),
        ("chosen", f"plan {result.chosen + 1}"),
    ]


def spelt(value: float, estimate: dict[str, Any] | None) -> str:
    """The estimate's interval gets two digits, and the value as many decimals."""
    if not (estimate and estimate["half_width"] > 1e-9 * abs(estimate["mean"])):
        return rounded(value)
    return f"{value:,.{max(1 - math.floor(math.log10(estimate['half_width'])), 0)}f}"


def spreads(rows: Rows) -> list[list[str]]:
    """A table of simulated measures, each rounded to what its interval supports."""
    columns = list(rows[0])[1:]
    lines = ([row["measure"], *(spelt(round(row[c], 6), row) for c in columns)] for row in rows)
    return [["measure", *map(_words, columns)], *lines]


def _costs(solution: Solution, units: dict[str, str]) -> tuple[Lines, Lines]:
    """The objectives, and their parts."""
    estimate = solution.estimate
    # A cost that has no noise may be simulated too, and then stands beside its estimate.
    is_simulated = estimate and estimate["mean"] in solution.objectives.values()
    own = estimate if is_simulated else None
    first = next(iter(solution.objectives), "")
    lines = [(_words(n), spelt(v, own) + units.get(n, "")) for n, v in solution.objectives.items()]
    if estimate:
        interval = (
            f"{spelt(estimate['mean'], estimate)} ± {spelt(estimate['half_width'], estimate)}"
        )
        interval += (
            f"{units.get(first, '')} (95%), from {estimate['replications']:,} fresh replications"
        )
        if is_simulated:
            lines[0] = lines[0][0], interval
        else:
            lines.append(("simulated", interval))
    others = {n: v for n, v in solution.breakdown.items() if n not in solution.objectives}
    # A breakdown that holds an objective lists measures, and not the parts of one.
    is_split = len(others) == len(solution.breakdown)
    parts = [
        (
            "  " + (_as_cost(name) if is_split and first == "cost" else _words(name)),
            spelt(value, own) + units.get(name, units.get(first, "") * is_split),
        )
        for name, value in others.items()
        if len(others) > 1
    ]
    heading = [(f"parts of the {_words(first)}" if is_split else "other figures", "")] * bool(parts)
    phases = solution.details.get("phases", [])[:-1]
    earlier = [(f"{row['phase']} phase", f"cost {rounded(row['cost'])}") for row in phases]
    return lines, heading + parts + earlier


def _as_cost(name: str) -> str:
    """So that `vehicles` does not read as a count."""
    words = _words(name).removesuffix(" cost")
    return f"cost of {words}" if words.endswith("s") else f"{words} cost"
