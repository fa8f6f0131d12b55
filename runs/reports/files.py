"""Writing an experiment's tables and its page."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress

from ...problems.tables.atomic import write_text
from ...problems.tables.csv_folder import write_csv_files
from ..experiments.sources import Source
from ..experiments.store import Store
from ..outputs import grid
from .findings import Findings
from .scores import Scores
from .wording import latex


def publish(
    store: Store, scores: Scores, sources: Sequence[Source] = (), if_stale: bool = False
) -> Findings:
    findings, folder = Findings(scores), store.folder
    tables = {folder / "tables" / name: rows for name, rows in findings.tables.items()}
    grids = {path.with_suffix(".csv"): grid(rows) for path, rows in tables.items()}
    write_csv_files({folder / "runs.csv": grid(findings.runs), **grids})
    for path, rows in tables.items():
        write_text(path.with_suffix(".tex"), latex(rows))
    content = scores.layout.model_dump_json() + json.dumps(findings.runs)
    stamp = hashlib.sha256(content.encode()).hexdigest()[:16]
    with suppress(OSError), (folder / "report.html").open("rb") as file:
        if if_stale and stamp.encode() in file.read(1000):
            return findings
    from .page import page

    write_text(folder / "report.html", page(findings, store, sources, stamp))
    return findings
