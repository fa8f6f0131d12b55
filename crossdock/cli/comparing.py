"""The commands `run`, `report` and `tune`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .studying import show_study
from .terminal import FAILED_RUNS, INTERRUPTED, progress_bar, say, show, show_table

if TYPE_CHECKING:
    from ..runs.experiments.runner import Watcher
    from ..runs.reports import Findings

MOST_LINES = 40
SCREENFUL = 20
"""After a longer table, the verdict is said again."""

RunFileName = Annotated[
    str, typer.Argument(metavar="RUN.toml", help="Or example:NAME; see `crossdock list`.")
]
Folder = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The output folder. By default, results/NAME.")
]
Workers = Annotated[int, typer.Option(metavar="N", help="Local runs at a time, one core each.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
Quick = Annotated[bool, typer.Option("--quick", help="Use the keys of the file's [quick] table.")]


def run(
    run_file: RunFileName,
    out: Folder = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    quick: Quick = False,
) -> None:
    """Compare algorithms, as a run file says. Only missing or changed runs are done."""
    from ..runs.comparing import compare, output_folder
    from ..runs.experiments.run_file import RunFile

    file = RunFile.read(run_file, quick)
    folder = output_folder(file, out)
    with _watching() as watcher:
        findings, studies = compare(file, folder, workers, scheduler, watcher)
    for number, study in enumerate(studies, 1):
        show_study(study)
        show()
        say(f"Wrote {folder / f'study-{number}.html'}")
    _conclude(findings, folder)


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The output folder of a run.")],
) -> None:
    """Write an experiment's report and tables again, from its stored runs."""
    from ..runs.comparing import rebuild

    findings = rebuild(folder)
    for warning in findings.scores.layout.warnings:
        say(f"warning: {warning}")
    _show(findings, folder)


def tune(
    run_file: RunFileName,
    out: Folder = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    quick: Quick = False,
) -> None:
    """Tune an algorithm's options on some instances, and judge them on others."""
    from ..runs.comparing import output_folder
    from ..runs.experiments.run_file import RunFile
    from ..runs.tuning import tune_file

    file = RunFile.read(run_file, quick)
    folder = output_folder(file, out)
    with _watching() as watcher:
        _, findings = tune_file(file, folder, workers, scheduler, watcher)
    show((folder / "tuned.toml").read_text(encoding="utf-8"))
    say(f"Wrote {folder / 'tuned.toml'}")
    _conclude(findings, folder)


@contextmanager
def _watching() -> Iterator["Watcher"]:
    from ..runs.experiments.runner import Watcher

    try:
        with progress_bar(logged=True) as update:
            yield Watcher(say, update, alert=say)
    except KeyboardInterrupt:
        say("Interrupted. Finished runs are kept, and the same command goes on from them.")
        raise typer.Exit(INTERRUPTED) from None


def _conclude(findings: "Findings", folder: Path) -> None:
    _show(findings, folder)
    if findings.failures:
        say(f"{len(findings.failures):,} of the runs failed. runs.csv has the reasons.")
        raise typer.Exit(FAILED_RUNS)


def _show(findings: "Findings", folder: Path) -> None:
    from ..runs.reports.wording import first_number, readable

    show(findings.verdict)
    show(f"Gaps are to {findings.scores.basis}.")
    for name in ("ranking", "factors", "instances"):
        rows = findings.tables[name]
        without = ("lower_quartile",)
        if rows and (name == "ranking" or len(rows) <= MOST_LINES):
            table = readable(rows[:MOST_LINES], without)
            show()
            show_table(table, numeric=range(first_number(rows), len(table[0])))
    if SCREENFUL < len(findings.tables["instances"]) <= MOST_LINES:
        show(f"\n{findings.verdict}")
    say(f"Wrote {folder / 'report.html'}, with runs.csv, tables/ and figures/ beside it")
