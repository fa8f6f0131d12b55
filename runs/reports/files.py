"""Writing an experiment's tables, its page and its figures."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ...tables.files.atomic import write_text
from ...tables.files.csv_folder import write_csv_files
from ..experiments.sources import Source
from ..experiments.store import Store
from ..results.grids import grid
from .charts import charts
from .findings import Findings
from .paper_tables import results_in_latex
from .scores import Scores
from .wording import latex

MEMO = ".findings.json"
"""What was last published, so that a command with nothing to do needs no statistics."""


def publish(
    store: Store, scores: Scores, sources: Sequence[Source] = (), if_stale: bool = False
) -> Findings:
    findings = Findings(scores)
    folder = store.folder
    content = scores.layout.model_dump_json() + json.dumps(findings.runs)
    stamp = hashlib.sha256(content.encode()).hexdigest()
    if if_stale and _recall(findings, folder, stamp):
        return findings
    from .figures import write_figures
    from .page import page

    (folder / MEMO).unlink(missing_ok=True)
    tables = {folder / "tables" / name: rows for name, rows in findings.tables.items()}
    grids = {path.with_suffix(".csv"): grid(rows) for path, rows in tables.items()}
    write_csv_files({folder / "runs.csv": grid(findings.runs), **grids})
    for path, rows in tables.items():
        text = results_in_latex(rows, scores.labels) if path.name == "results" else latex(rows)
        write_text(path.with_suffix(".tex"), text)
    curves = charts(scores)
    write_text(folder / "report.html", page(findings, curves, store, sources))
    write_figures(findings, curves, folder / "figures")
    write_text(folder / MEMO, json.dumps({stamp: [findings.verdict, findings.tables]}))
    return findings


def _recall(findings: Findings, folder: Path, stamp: str) -> bool:
    """Take the verdict and the tables from the memo, if it is of these runs and no file is gone."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        verdict, tables = json.loads((folder / MEMO).read_bytes())[stamp]
        names = [f"tables/{name}.{form}" for name in tables for form in ("csv", "tex")]
        if all((folder / name).exists() for name in ("report.html", "runs.csv", "figures", *names)):
            findings.verdict = verdict
            findings.tables = tables
            return True
    return False
