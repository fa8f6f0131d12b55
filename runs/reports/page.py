"""report.html: one file that works offline."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from plotly.offline import get_plotlyjs

from ...problems import InputError, read
from ...tables.errors import counted
from ..experiments.sources import Source
from ..experiments.store import Store
from ..pages.rendering import embedded, render
from ..pages.weights import draw_weights
from ..results.result import read_result
from .findings import Findings
from .scores import Scores
from .wording import readable

MOST_PICTURES = 20
PICTURE_BYTES = 3_000_000
MOST_ROWS = 300
MOST_LINES = 20
MOST_PANELS = 8


def page(
    findings: Findings, curves: dict[str, Any], store: Store, sources: Sequence[Source]
) -> str:
    """Return the report as one HTML page that needs no network. `curves` are from `charts`."""
    scores = findings.scores
    layout = scores.layout
    rank_tests = findings.rank_tests
    by_instance = defaultdict(list)
    for row in findings.tables["instances"]:
        by_instance[row["instance"]].append(row)
    data: dict[str, Any] = curves | {
        "labels": scores.labels,
        "order": rank_tests.order,
        "ranks": rank_tests.ranks.tolist(),
        "critical": rank_tests.critical_difference,
    }
    pictures = _pictures(scores, store, sources)
    for place, instance in enumerate(data["instances"]):
        rows = by_instance[instance["label"]]
        instance["table"] = readable(rows, without=("instance",)) if rows else [[]]
        instance["picture"] = pictures.get(place)
    limits = (f"{value:,.15g} {limit.replace('_', ' ')}" for limit, value in layout.budget.items())
    tables = {name: rows for name, rows in findings.tables.items() if rows and name != "results"}
    weights = dict(list(findings.weights.items())[:MOST_PANELS])
    return render(
        "report.html",
        name=layout.name,
        findings=findings,
        design=f"{counted(len(scores.labels), 'algorithm')} on "
        f"{counted(len(layout.instances), 'instance')}, with {counted(len(layout.seeds), 'seed')}. "
        f"Each run had one core and {' or '.join(limits)}. Gaps are to {scores.basis}.",
        warnings=_cut(layout.warnings, "in experiment.json"),
        failures=_cut(findings.failures, "in runs.csv"),
        notes=_cut(findings.notes, "in the stored runs"),
        tables={name: readable(rows[:MOST_ROWS]) for name, rows in tables.items()},
        cut=[name for name, rows in tables.items() if len(rows) > MOST_ROWS],
        weights=embedded(partial(draw_weights, weights)) if weights else None,
        data=data,
        plotly=get_plotlyjs(),
        versions=_settings(scores),
    )


def _cut(lines: list[str], where: str) -> list[str]:
    rest = len(lines) - MOST_LINES
    return lines[:MOST_LINES] + [f"And {rest:,} more, {where}."] * (rest > 0)


def _settings(scores: Scores) -> dict[str, str]:
    seen: dict[str, dict[str, None]] = defaultdict(dict)
    for run in scores.summaries.values():
        for name, value in (run["setting"] or {}).items():
            seen[name][value] = None
    seen["machine:"] = seen.pop("machine", {"unknown": None})
    return {name: " and ".join(values) for name, values in seen.items()}


def _pictures(scores: Scores, store: Store, sources: Sequence[Source]) -> dict[int, Any]:
    """Draw the best plan of each of the first instances, while there is room."""
    pictures = {}
    room = PICTURE_BYTES
    for place in np.flatnonzero(np.isfinite(scores.gaps).any(axis=(1, 2)))[:MOST_PICTURES].tolist():
        entry = scores.layout.instances[place]
        gaps = scores.gaps[place]
        algorithm, seed = np.unravel_index(np.nanargmin(gaps), gaps.shape)
        try:
            with warnings.catch_warnings(action="ignore"):  # they were given at the first reading
                # A folder never imports code, so a user's problem is drawn only by `run`.
                stored = store.instance_file(entry.digest)
                problem = sources[place].build() if sources else read(stored)
            result = read_result(store.run_file(entry.keys[algorithm][seed]))
        except InputError:
            continue
        source = embedded(partial(problem.draw, result.solutions[result.chosen]))
        if source and (room := room - len(source)) < 0:
            break
        by = f"{scores.labels[algorithm]}, seed {scores.layout.seeds[seed]}"
        pictures[place] = source and {"source": source, "caption": f"{entry.label}, by {by}."}
    return pictures
