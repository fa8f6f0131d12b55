"""The commands `solve` and `evaluate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import crossdock

from .arguments import (
    FormatName,
    Instance,
    MappingFile,
    Precision,
    ProblemName,
    Replications,
    ResultFiles,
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
    from ..evaluators import Progress
    from ..problems import Problem
    from ..runs import Result

Pick = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=VALUE",
        help="Choose from a front: weights=1,3, number=7, or a cap such as storage_time=500.",
    ),
]


def solve(
    instance: Instance,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help="See `crossdock list`.")] = "auto",
    option: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="Configure the algorithm or its operators."),
    ] = None,
    settings: Settings = None,
    mapping: MappingFile = None,
    problem: ProblemName = None,
    format: FormatName = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Time to search. With no limit given, 10.")
    ] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="Most plans or moves to cost.")
    ] = None,
    stall_seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Stop after this long with no better plan.")
    ] = None,
    stall_evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after this many with no better plan.")
    ] = None,
    seed: Seed = 1,
    workers: Workers = None,
    start: Annotated[Path | None, typer.Option(metavar="PLAN", help="A plan to improve.")] = None,
    pick: Pick = None,
    out: ResultFiles = None,
) -> None:
    """Search for the best plan."""
    from ..algorithms import configure
    from ..evaluators import Budget
    from ..runs.solving.solve import solve_configured

    budget = Budget.of(
        seconds=seconds,
        evaluations=evaluations,
        stall_seconds=stall_seconds,
        stall_evaluations=stall_evaluations,
    )
    model = crossdock.read(
        instance,
        problem=problem,
        format=format,
        settings=key_values(settings, "--set"),
        mapping=mapping,
    )
    wishes = _wishes(model, pick)
    _check_targets(model, out, Path(instance), *([start] if start else []))
    configuration = configure(model, algorithm, key_values(option, "--option"))
    try:
        with progress_bar() as update, compile_notice():
            result = solve_configured(
                model,
                configuration,
                budget,
                seed,
                workers,
                start,
                lambda progress: update(progress.fraction, _describe(progress)),
            )
    except crossdock.InputError as error:
        if error.result and error.result.best:
            _deliver(error.result, out)
        raise
    _finish(result, wishes, out)


def evaluate(
    instance: Instance,
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN", help="A result in a table form, or the plan's tables.")
    ],
    settings: Settings = None,
    mapping: MappingFile = None,
    problem: ProblemName = None,
    format: FormatName = None,
    replications: Replications = None,
    precision: Precision = None,
    seed: Seed = 1,
    workers: Workers = None,
    pick: Pick = None,
    out: ResultFiles = None,
) -> None:
    """Cost a plan and list the rules that it breaks."""
    model = crossdock.read(
        instance,
        problem=problem,
        format=format,
        settings=key_values(settings, "--set"),
        mapping=mapping,
    )
    wishes = _wishes(model, pick)
    _check_targets(model, out, Path(instance), plan)
    with compile_notice():
        result = crossdock.evaluate(
            model, plan, replications=replications, precision=precision, seed=seed, workers=workers
        )
    _finish(result, wishes, out)


def _check_targets(problem: "Problem", targets: list[Path] | None, *inputs: Path) -> None:
    from ..runs.results.files import result_endings
    from ..tables import check_target

    for target in targets or ():
        check_target(target, result_endings(problem), inputs)


def _describe(progress: "Progress") -> str:
    best = "no plan yet" if progress.cost is None else f"best {progress.cost:,.10g}"
    if progress.front is not None and len(progress.front):
        best = f"{len(progress.front)} plans on the front"
    bound = "" if progress.bound is None else f", bound {progress.bound:,.10g}"
    return f"{progress.seconds:.1f} s, {best}{bound}, {progress.evaluations:,} evaluations"


def _wishes(problem: "Problem", pick: list[str] | None) -> dict[str, Any]:
    from ..runs.results.picking import read_wishes

    return read_wishes(problem.objectives, key_values(pick, "--pick")) if pick else {}


def _finish(result: "Result", wishes: dict[str, Any], targets: list[Path] | None) -> None:
    try:
        if wishes and result.status in ("optimal", "feasible"):
            result = result.pick(**wishes)
    finally:
        # A wish that no plan meets must not lose the front.
        _deliver(result, targets)
    if result.stopped == "interrupted":
        raise typer.Exit(INTERRUPTED)
    if result.status in ("infeasible", "unknown"):
        raise typer.Exit(NO_PLAN)


def _deliver(result: "Result", targets: list[Path] | None) -> None:
    from ..runs.results.summary import spreads, summary

    # Files come first, so that a closed pipe cannot lose them; a failed one spoils no other.
    failures = []
    for target in targets or ():
        if not (result.best and result.best.objectives) and target.suffix.lower() in (
            ".png",
            ".svg",
        ):
            continue
        try:
            result.write(target)
            say(f"Wrote {target}")
        except crossdock.InputError as error:
            failures.append(error)
    show_table(summary(result))
    if measures := result.best and result.best.details.get("simulation"):
        show()
        show_table(spreads(measures), numeric=range(1, len(measures[0])))
    for violation in result.best.violations if result.best else ():
        show(f"broken: {violation}")
    show_notes(result.notes)
    if failures:
        raise failures[0]
