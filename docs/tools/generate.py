"""Write the pages that are made from the code, or from another page. A test keeps them current."""

import json
import re
import sys
from pathlib import Path

import crossdock
from crossdock.algorithms import ALGORITHMS
from crossdock.algorithms.operators import OPERATORS, fits
from crossdock.cli.listing import described_fields
from crossdock.evaluators import EVALUATORS
from crossdock.problems import PROBLEMS, NoisyProblem

DOCS = Path(__file__).parents[1]
INTRODUCTION = """# What fits which model

A ✓ means that the part runs on that model's first example. An instance's own settings can change
this: several objectives bring the algorithms for [fronts](fronts.md), and [noise](noise.md) brings
its evaluators. `crossdock list INSTANCE` tells for yours. Below the table are each model's genes,
and the [`data`](operators.md#seeing-the-instance) that operators and terms can read.
"""


def fits_page():
    problems = [crossdock.read(f"example:{model.name}") for model in PROBLEMS]
    fitting = [ALGORITHMS.fitting(problem) for problem in problems]
    names = dict.fromkeys(name for some in fitting for name in some)
    rows = [("algorithm", name, [name in some for some in fitting]) for name in names]
    for role, operators in OPERATORS.items():
        is_taken = [any(role in kind.model_fields for kind in some.values()) for some in fitting]
        rows += [
            (role, one.name, [t and fits(one, p) for p, t in zip(problems, is_taken, strict=True)])
            for one in operators
        ]
    rows += [
        ("evaluator", one.name, [_evaluates(one, problem) for problem in problems])
        for one in EVALUATORS
    ]
    lines = [
        ["Part", "Name", *(f"[{problem.name}]({problem.name}.md)" for problem in problems)],
        ["---"] * 2 + [":-:"] * len(problems),
        *([kind, f"`{name}`", *("✓" * bool(fit) for fit in marks)] for kind, name, marks in rows),
    ]
    return "\n".join([INTRODUCTION, _table(lines), *map(_genes_and_data, problems)])


def _table(lines):
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _genes_and_data(problem):
    summary, fields = described_fields(type(problem.data))
    genes = [[part.name, f"`{part.kind}`", part.meaning] for part in problem.genome.segments]
    data = [[f"`{name}`", note] for name, note in fields.items()]
    parts = [
        f"## {problem.name}\n",
        _table([["Segment", "Kind", "Genes"], ["---"] * 3, *genes]),
        f"The default mutation is `{problem.operators['mutation']}`. {' '.join(summary)}\n",
        _table([["Field of `data`", "Holds"], ["---"] * 2, *data]),
    ]
    return "\n".join(parts)


def _evaluates(evaluator, problem):
    return isinstance(problem, NoisyProblem) if evaluator.noisy else not problem.noisy


def notebook():
    """The researcher's tutorial, without the pictures that running it makes."""
    page = (DOCS / "tutorial-researcher.md").read_text(encoding="utf-8")
    page = re.sub(r"^!\[.*\n\n|, and is \[a notebook.*too", "", page, flags=re.MULTILINE)
    cells = [
        {"id": f"cell-{number}", "metadata": {}, "source": text.strip().splitlines(keepends=True)}
        | {"cell_type": "code" if number % 2 else "markdown"}
        | ({"execution_count": None, "outputs": []} if number % 2 else {})
        for number, text in enumerate(re.split(r"```python\n(.*?)```", page, flags=re.DOTALL))
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    content = {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    for name, text in (("fits.md", fits_page()), ("tutorial-researcher.ipynb", notebook())):
        Path(*sys.argv[1:] or [DOCS], name).write_text(text, encoding="utf-8")
