"""The tables that a paper is expected to have."""

import itertools
from typing import Any

import numpy as np

from ...problems.solution import Rows
from .front_measures import coverage
from .scores import Scores
from .wording import escaped

FIGURES = ("best", "mean", "deviation", "seconds")
HEADINGS = ("best", "mean", "s.d.", "time (s)")
MOST_FOR_COVERAGE = 12
"""With more algorithms, their pairs are too many to read."""


def results(scores: Scores) -> Rows:
    """Return a row for each instance, with the FIGURES of each algorithm over its seeds.

    A run with no plan leaves the mean and the deviation blank.
    """
    rows = []
    has_known = any(entry.best_known is not None for entry in scores.layout.instances)
    for entry, runs, found in zip(scores.layout.instances, scores.runs, scores.found, strict=True):
        row: dict[str, Any] = {"instance": entry.label}
        row["measure"] = "hypervolume" if entry.is_front else "cost"
        row |= {"best_known": entry.best_known} if has_known else {}
        for label, seeds in zip(scores.labels, runs, strict=True):
            done = [run for run in seeds if run]
            values = [found.value(run["points"]) for run in done if run["points"]]
            is_whole = bool(values) and len(values) == len(done)
            figures = (
                (max if entry.is_front else min)(values, default=None),
                float(np.mean(values)) if is_whole else None,
                float(np.std(values, ddof=1)) if is_whole and values[1:] else None,
                float(np.mean([run["seconds"] for run in done])) if done else None,
            )
            row |= {f"{label} {name}": one for name, one in zip(FIGURES, figures, strict=True)}
        rows.append(row)
    return rows


def results_in_latex(rows: Rows, labels: list[str]) -> str:
    """Return a tabular that needs no package. The winning best and mean of each row are bold."""
    known = ["best known"] * ("best_known" in rows[0])
    titles = (rf"\multicolumn{{{len(FIGURES)}}}{{c}}{{{escaped(label)}}}" for label in labels)
    head = [["", *[""] * len(known), *titles], ["instance", *known, *HEADINGS * len(labels)]]
    lines = [" & ".join(cells) + r" \\" for cells in (*head, *(_cells(r, labels) for r in rows))]
    columns = "l" + "r" * len(known) + ("|" + "r" * len(FIGURES)) * len(labels)
    body = [r"\hline", *lines[:2], r"\hline", *lines[2:], r"\hline"]
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", *body, r"\end{tabular}", ""])


def _cells(row: dict[str, Any], labels: list[str]) -> list[str]:
    values = {name: [row[f"{label} {name}"] for label in labels] for name in FIGURES}
    size = max((abs(value) for value in values["best"] if value is not None), default=1)
    decimals = int(np.clip(4 - np.floor(np.log10(size or 1)), size < 1e6, 8))

    def number(value: float | None, places: int = decimals) -> str:
        return "--" if value is None else f"{value:,.{places}f}".replace("-", "$-$")

    cells = [
        escaped(row["instance"]),
        *([number(row["best_known"])] if "best_known" in row else []),
    ]
    winner = max if row["measure"] == "hypervolume" else min
    for place, name in itertools.product(range(len(labels)), FIGURES):
        value = values[name][place]
        text = number(value, 2) if name == "seconds" else number(value)
        leading = winner((one for one in values[name] if one is not None), default=None)
        # Figures that print alike win alike.
        wins = name in ("best", "mean") and value is not None and text == number(leading)
        cells.append(rf"\textbf{{{text}}}" if wins else text)
    return cells


def coverages(scores: Scores) -> Rows:
    """Return how much of each algorithm's front another covers, as a mean over like runs."""
    fronts = [r for e, r in zip(scores.layout.instances, scores.runs, strict=True) if e.is_front]
    rows = []
    count = len(scores.labels)
    for one, other in itertools.permutations(range(count * (count <= MOST_FOR_COVERAGE)), 2):
        pairs = (pair for runs in fronts for pair in zip(runs[one], runs[other], strict=True))
        shares = [
            coverage(own["points"], its["points"]) if own["points"] else 0.0
            for own, its in pairs
            if own and its and its["points"]
        ]
        if shares:
            names = {"algorithm": scores.labels[one], "covers": scores.labels[other]}
            rows.append(names | {"coverage": 100 * float(np.mean(shares))})
    return rows
