"""The command `run`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from .terminal import compile_notice, progress_bar, say, show_table


def run(
    run_file: Annotated[Path, typer.Argument(metavar="RUN.toml")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The output folder. By default, results/NAME."),
    ] = None,
    workers: Annotated[int, typer.Option(metavar="N", help="Runs at a time, one core each.")] = 1,
) -> None:
    """Compare algorithms and operators, as a run file says."""
    from ..runs.experiment import carry_out, output_folder
    from ..runs.run_file import read_run_file
    from ..runs.summary import comparison

    experiment = read_run_file(run_file)
    folder, total = output_folder(experiment, out), len(experiment.jobs)
    say(f"{experiment.name}: {total} runs, into {folder}")
    done = iter(range(1, total + 1))
    with progress_bar() as update, compile_notice():

        def finished(row: dict[str, Any]) -> None:
            count = next(done)
            update(count / total, f"{count} of {total} runs")

        rows = carry_out(experiment, folder, workers, finished)
    table = comparison(rows)
    show_table(table, numeric=range(2, len(table[0])))
    say(f"Wrote {folder / 'runs.csv'}")
