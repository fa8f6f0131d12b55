"""Tables as people read them: in the terminal, on the page and in LaTeX."""

import re
from typing import Any

from ...problems.solution import Rows

HEADINGS = {"holm": "p after Holm", "effect": "effect size", "better": "ahead", "worse": "behind"}
PERCENTAGES = ("mean_gap", "median_gap", "success", "main_effect", "coverage")
FOLDED = ("runs", "upper_quartile", "measure")
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "-": "{-}",
}


def readable(rows: Rows, without: tuple[str, ...] = ()) -> list[list[str]]:
    columns = [column for column in rows[0] if column not in FOLDED + without]
    measures = " or ".join(dict.fromkeys(row.get("measure", "") for row in rows))
    headings = HEADINGS | {"lower_quartile": "middle half", "median": f"median {measures}"}
    return [
        [headings.get(column, column.replace("_", " ")) for column in columns],
        *([_cell(row, column) for column in columns] for row in rows),
    ]


def first_number(rows: Rows, without: tuple[str, ...] = ()) -> int:
    """How many columns hold names."""
    return sum(isinstance(v, str) for k, v in rows[0].items() if k not in FOLDED + without)


def latex(rows: Rows) -> str:
    """A tabular that needs no package."""
    if not rows:
        return "% There is nothing to show.\n"
    head, *body = (" & ".join(map(escaped, line)) + r" \\" for line in readable(rows))
    columns = ("l" * first_number(rows)).ljust(len(readable(rows[:1])[0]), "r")
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def escaped(text: str) -> str:
    """Return a user's text as LaTeX prints it unchanged."""
    # Two hyphens would merge into a dash, and a blank line would end the table.
    special = r"[\\~^<>|\[\]*&%$#_{}]|-(?=-)"
    plain = re.sub(r"[\x00-\x20\x7f]+", " ", text)
    return re.sub(special, lambda match: _LATEX.get(match[0], "\\" + match[0]), plain)


def _cell(row: dict[str, Any], column: str) -> str:
    value = row[column]
    if value is None or isinstance(value, str):
        return "-" if value is None else value
    if column == "feasible":
        return f"{value}/{row['runs']}"
    if column == "lower_quartile":
        upper = row["upper_quartile"]
        return f"{_percent(value)} to {'no plan' if upper is None else _percent(upper)}"
    if column in PERCENTAGES:
        return _percent(value)
    if column in ("p", "holm"):
        return f"{value:.2g}"
    if column in ("mean_rank", "effect"):
        return f"{value:.2f}"
    return f"{value:,}" if isinstance(value, int) else f"{value:,.9g}"


def _percent(value: float) -> str:
    return f"{value:z.3f}%" if 0 < abs(value) < 0.1 else f"{value:z.2f}%"
