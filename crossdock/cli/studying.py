"""The command `study`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import crossdock

from .arguments import (
    Instance,
    MappingFile,
    Precision,
    Replications,
    Seed,
    Settings,
    Workers,
    key_values,
)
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

if TYPE_CHECKING:
    from ..runs.transshipment_study import Study


def study(
    instance: Instance,
    demand: Annotated[
        str, typer.Option(metavar="LIST", help="Changes of mean demand, in per cent.")
    ] = "-10,-5,5,10",
    sweep: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=LIST", help="Plan anew for each, as in truck_capacity=50,70,90."),
    ] = None,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help="See `crossdock list`.")] = "auto",
    settings: Settings = None,
    mapping: MappingFile = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Time for each solve. By default, 10 at most.")
    ] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="Most plans or moves to cost in each solve.")
    ] = None,
    replications: Replications = None,
    precision: Precision = None,
    seed: Seed = 1,
    workers: Workers = None,
    out: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write .html, .xlsx, .json, or a folder of CSV files."),
    ] = None,
) -> None:
    """Find whether cross-docks, direct delivery or both ship cheapest, as demand moves."""
    from ..runs.transshipment_study.result import STUDY_ENDINGS
    from ..tables import check_target

    problem = crossdock.read(instance, settings=key_values(settings, "--set"), mapping=mapping)
    for target in out or ():
        check_target(target, STUDY_ENDINGS, [Path(instance)])
    with progress_bar() as update, compile_notice():
        found = crossdock.study(
            problem,
            algorithm,
            demand=[change.removesuffix("%") for change in _listed(demand)],  # type: ignore[misc]
            sweep={key: _listed(given) for key, given in key_values(sweep, "--sweep").items()},
            seconds=seconds,
            evaluations=evaluations,
            replications=replications,
            precision=precision,
            seed=seed,
            workers=workers,
            callback=lambda progress: update(progress.fraction, "solving each strategy"),
        )
    for target in out or ():
        found.write(target)
        say(f"Wrote {target}")
    show_study(found)
    if found.interrupted or found.winner is None:
        raise typer.Exit(INTERRUPTED if found.interrupted else NO_PLAN)


def show_study(found: "Study") -> None:
    from ..runs.transshipment_study.findings import readable

    show(found.verdict)
    for rows in filter(None, (found.strategies, found.demand, found.sweep)):
        table = readable(rows)
        show()
        show_table(table, numeric=range(len(table[0]) - 4, len(table[0])))
    show_notes(found.notes)


def _listed(given: object) -> list[str]:
    parts = given if isinstance(given, list) else str(given).split(",")
    return [str(part).strip() for part in parts if str(part).strip()]
