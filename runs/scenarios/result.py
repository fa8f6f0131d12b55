"""What `what_if` returns, and its files."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ...problems import Problem, Solution
from ...problems.solution import Rows
from ...tables import check_target, write_tables
from ...tables.errors import counted, listed
from ...tables.files.atomic import write_text
from ...tables.files.json_file import write_json
from ...tables.files.paths import as_text
from ...tables.files.workbooks import Printing
from ...tables.forms import ending
from ...tables.showing import chosen_frame, html_facts, html_rows
from ...tables.values.rounding import per_cent, rounded
from ..results.grids import grid
from ..results.record import FORMAT, versions
from ..results.result import Result
from .design import Scenario

WHAT_IF_ENDINGS = (".json", ".xlsx", ".html", "")
TROUBLES = ("late", "missed", "unserved")
"""The tables of a plan's details whose rows are counted."""


def figures_of(problem: Problem, solution: Solution) -> dict[str, float]:
    """Return the objectives in the order in which they count, with any leading one first."""
    name = problem.leading_objective
    leading = {name: solution.breakdown[name]} if name in solution.breakdown else {}
    return leading | solution.objectives


@dataclass(frozen=True)
class WhatIf:
    """What `what_if` returns: one checked plan for each scenario, beside the instance as it is.

    Attributes:
        instance: Where the instance was read from.
        scenarios: A row for each, with the instance as it is first. It has the `scenario`, a column
            for each change, the `status`, and each objective with its `_change` from the first row.
            Where they occur, it counts what is `late`, `missed` or `unserved`. `remarks` names
            those, or says why there is no plan.
        results: The result of each scenario that was solved, by its name.
        objectives: The names of the objectives, in the order in which they count.
        notes: What a reader should know of the table.
        warnings: What was assumed or ignored, in the instance or in a scenario.
        interrupted: Whether it was stopped before its end.
    """

    instance: str
    scenarios: Rows
    results: dict[str, Result]
    objectives: list[str]
    notes: list[str]
    warnings: list[str]
    interrupted: bool

    @classmethod
    def of(cls, scenarios: list[Scenario], interrupted: bool) -> "WhatIf":
        """Return the findings of `scenarios`, which were `interrupted` or are all solved."""
        base = scenarios[0].problem
        assert base
        plans = [(one.problem, one.result and one.result.best) for one in scenarios]
        figures = [figures_of(problem, best) if problem and best else {} for problem, best in plans]
        objectives = list(dict.fromkeys(name for own in figures for name in own))
        troubles = [n for n in TROUBLES if any(best and best.details.get(n) for _, best in plans)]
        rows = []
        for scenario, own in zip(scenarios, figures, strict=True):
            row = {"scenario": scenario.name, **scenario.shown, "status": _status(scenario)}
            for name in objectives:
                is_known = name in own and name in figures[0]
                row[name] = own.get(name)
                row[f"{name}_change"] = round(own[name] - figures[0][name], 9) if is_known else None
            rows.append(row | _troubles(scenario, troubles))
        said = [
            f"{scenario.name}: {warning}"
            for scenario in scenarios[1:]
            for warning in (scenario.result.warnings if scenario.result else ())
        ]
        return cls(
            as_text(base.instance.source),
            rows,
            {one.name: one.result for one in scenarios if one.result},
            objectives,
            list(_notes(rows, objectives, interrupted)),
            [*(scenarios[0].result or base.instance).warnings, *said],
            interrupted,
        )

    def __repr__(self) -> str:
        return f"<WhatIf of {self.instance}: {counted(len(self.scenarios), 'scenario')}>"

    def _repr_html_(self) -> str:
        said = [("warning", text) for text in self.warnings] + [("note", n) for n in self.notes]
        return html_rows("scenarios", self.scenarios) + html_facts(said)

    def to_frame(self, library: str = "pandas") -> Any:
        """Return the table `scenarios` as a data frame.

        Args:
            library: "pandas" or "polars".

        Returns:
            A data frame of that library.

        Raises:
            InputError: The library is not installed.
        """
        return chosen_frame({"scenarios": self.scenarios}, None, library)

    def write(self, target: str | PathLike[str]) -> None:
        """Write the table and the plans in the form that the path's ending asks for.

        Args:
            target: A path that ends in .json, .xlsx or .html, or has no ending for a folder of CSV
                files.

        Raises:
            InputError: The ending is unknown, or the path is the instance or cannot be written.
        """
        path = Path(target)
        check_target(path, WHAT_IF_ENDINGS, [self.instance])
        if ending(path) == ".json":
            results = {name: result.as_data() for name, result in self.results.items()}
            write_json(path, {"format": FORMAT, **vars(self), "results": results})
        elif ending(path) == ".html":
            from ..pages.rendering import render
            from .page import page_values

            values = page_values(self.scenarios, self.objectives, self.results)
            table = readable(self)
            page = render("what_if.html", found=self, table=table, versions=versions(), **values)
            write_text(path, page)
        else:
            grids = {"scenarios": grid(self.scenarios)}
            grids["notes"] = [["note"], *([note] for note in self.notes)]
            grids["warnings"] = [["warning"], *([warning] for warning in self.warnings)]
            for number, row in enumerate(self.scenarios, 1):
                result = self.results.get(row["scenario"])
                shown = result._plan_tables() if result else {}
                for name in result.best.plan if result and result.best else ():
                    grids[f"{number} {name}"] = grid(shown[name])
            write_tables(path, grids, printing=dict.fromkeys(grids, Printing()))


def readable(found: WhatIf) -> list[list[str]]:
    """Return the table as people read it, with each change in per cent and with no remarks."""
    first = found.scenarios[0]
    counts = [name for name in TROUBLES if name in first and name not in found.objectives]
    headings = [words for name in found.objectives for words in (name.replace("_", " "), "change")]
    table = [["scenario", "status", *headings, *counts]]
    for row in found.scenarios:
        cells = [row["scenario"], row["status"]]
        for name in found.objectives:
            cells.append("" if row[name] is None else rounded(row[name]))
            cells.append("" if row is first else _change(row[f"{name}_change"], first[name]))
        table.append([*cells, *("" if row[name] is None else f"{row[name]:,}" for name in counts)])
    return table


def _change(change: float | None, base: float | None) -> str:
    if not change:
        return "" if change is None else "0"
    size = per_cent(change / base) if base else rounded(abs(change))
    return size if size.startswith("under") else "−+"[change > 0] + size


def _status(scenario: Scenario) -> str:
    if scenario.result:
        return scenario.result.status
    return "invalid" if scenario.reason else "not solved"


def _troubles(scenario: Scenario, names: list[str]) -> dict[str, Any]:
    result = scenario.result
    if not (result and result.best):
        reason = result.notes[0] if result and result.notes else scenario.reason
        return dict.fromkeys(names) | {"remarks": reason or None}
    tables = {name: result.best.details.get(name, []) for name in names}
    remarks = [
        f"{name}: {listed(next(iter(row.values())) for row in rows)}"
        for name, rows in tables.items()
        if rows
    ]
    if estimate := result.best.estimate:
        remarks.append(f"± {rounded(estimate['half_width'], 2)} (95%)")
    counts = {name: len(rows) for name, rows in tables.items()}
    return counts | {"remarks": "; ".join(remarks) or None}


def _notes(rows: Rows, objectives: list[str], interrupted: bool) -> Iterator[str]:
    if interrupted:
        yield "it was stopped early, so some scenarios had less time than others, or none."
    if objectives[1:]:
        order = ", and then the least ".join(name.replace("_", " ") for name in objectives)
        yield f"each scenario has the plan with the least {order}."
    if any(row["status"] == "feasible" for row in rows):
        yield "a plan that is only feasible may not be the best, so a small change may be chance."
