"""The command `what-if`."""

from pathlib import Path
from typing import Annotated

import typer

import crossdock

from .arguments import (
    AlgorithmName,
    FormatName,
    Instance,
    MappingFile,
    Options,
    ProblemName,
    Seed,
    Settings,
    Terms,
    Workers,
)
from .reading import read_problem, terms_and_options
from .terminal import (
    INTERRUPTED,
    NO_PLAN,
    compile_notice,
    progress_bar,
    say,
    show,
    show_notes,
    show_table,
)


def what_if(
    instance: Instance,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CHANGE=LIST",
            help="Such as forklifts=4,5,6, fleet.van.count=+1 or retailers.quantity=x1.2.",
        ),
    ] = None,
    without: Annotated[
        list[str] | None, typer.Option(metavar="TABLE.ROW", help="Drop a row, such as doors.D7.")
    ] = None,
    together: Annotated[
        bool, typer.Option("--together", help="Solve every combination of the changes.")
    ] = False,
    algorithm: AlgorithmName = "auto",
    option: Options = None,
    term: Terms = None,
    settings: Settings = None,
    mapping: MappingFile = None,
    problem: ProblemName = None,
    format: FormatName = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Time for each scenario. By default, 10.")
    ] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="Most plans or moves to cost in each scenario.")
    ] = None,
    seed: Seed = 1,
    workers: Workers = None,
    out: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write .html, .xlsx, .json, or a folder of CSV files."),
    ] = None,
) -> None:
    """Solve an instance as it is and under each change, and compare."""
    from ..runs.scenarios.result import WHAT_IF_ENDINGS, readable
    from ..tables import check_target

    terms, options = terms_and_options(term, option)
    model = read_problem(instance, problem, format, settings, mapping, terms)
    for target in out or ():
        check_target(target, WHAT_IF_ENDINGS, [Path(instance)])
    with progress_bar(logged=True) as update, compile_notice():
        found = crossdock.what_if(
            model,
            _changes(vary or []),
            without=without or (),
            together=together,
            algorithm=algorithm,
            seconds=seconds,
            evaluations=evaluations,
            seed=seed,
            workers=workers,
            callback=lambda now: update(now.fraction, f"{now.fraction:.0%} of the scenarios"),
            **options,
        )
    for target in out or ():
        found.write(target)
        say(f"Wrote {target}")
    table = readable(found)
    show_table(table, numeric=range(2, len(table[0])))
    show()
    for row in (row for row in found.scenarios if row["remarks"]):
        show(f"{row['scenario']}: {row['remarks']}")
    given = set(model.instance.warnings)
    show_notes([*(f"warning: {one}" for one in found.warnings if one not in given), *found.notes])
    if found.interrupted or not any(result.best for result in found.results.values()):
        raise typer.Exit(INTERRUPTED if found.interrupted else NO_PLAN)


def _changes(pairs: list[str]) -> dict[str, list[str]]:
    """The values stay text, or +30 would lose its sign."""
    changes: dict[str, list[str]] = {}
    for pair in pairs:
        name, equals, values = pair.partition("=")
        if not (equals and name.strip()):
            raise crossdock.InputError(f"--vary {pair}: write it as CHANGE=V1,V2.")
        given = [value.strip() for value in values.split(",") if value.strip()]
        changes.setdefault(name.strip(), []).extend(given)
    return changes
