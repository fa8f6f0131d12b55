"""The commands `solve`, `replan`, `evaluate` and `move`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import crossdock

from .arguments import (
    AlgorithmName,
    Evaluations,
    FormatName,
    Instance,
    MappingFile,
    Options,
    Pick,
    Precision,
    ProblemName,
    Replications,
    ResultFiles,
    Seconds,
    Seed,
    Settings,
    StallEvaluations,
    StallSeconds,
    Start,
    TermOptions,
    Terms,
    Workers,
)
from .delivering import check_targets, deliver, finish, wishes_from
from .reading import only_terms, read_problem, terms_and_options
from .terminal import compile_notice, progress_bar

if TYPE_CHECKING:
    from ..evaluators import Budget, Progress
    from ..problems import Problem


def solve(
    instance: Instance,
    algorithm: AlgorithmName = "auto",
    option: Options = None,
    term: Terms = None,
    settings: Settings = None,
    mapping: MappingFile = None,
    problem: ProblemName = None,
    format: FormatName = None,
    seconds: Seconds = None,
    evaluations: Evaluations = None,
    stall_seconds: StallSeconds = None,
    stall_evaluations: StallEvaluations = None,
    seed: Seed = 1,
    workers: Workers = None,
    start: Start = None,
    pick: Pick = None,
    out: ResultFiles = None,
) -> None:
    """Search for the best plan."""
    budget = _budget(seconds, evaluations, stall_seconds, stall_evaluations)
    terms, options = terms_and_options(term, option)
    model = read_problem(instance, problem, format, settings, mapping, terms)
    check_targets(model, out, Path(instance), start)
    _search(model, algorithm, options, budget, seed, workers, start, pick, out)


def replan(
    instance: Instance,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan that is under way.")],
    now: Annotated[
        str | None, typer.Option(metavar="TIME", help="Such as 23:00. By default, the setting.")
    ] = None,
    algorithm: AlgorithmName = "auto",
    option: Options = None,
    term: Terms = None,
    settings: Settings = None,
    mapping: MappingFile = None,
    problem: ProblemName = None,
    format: FormatName = None,
    seconds: Seconds = None,
    evaluations: Evaluations = None,
    stall_seconds: StallSeconds = None,
    stall_evaluations: StallEvaluations = None,
    seed: Seed = 1,
    workers: Workers = None,
    start: Start = None,
    pick: Pick = None,
    out: ResultFiles = None,
) -> None:
    """Plan the rest of a shift again, and list what changes."""
    from ..runs.solving.replan import as_it_stands

    budget = _budget(seconds, evaluations, stall_seconds, stall_evaluations)
    terms, options = terms_and_options(term, option)
    model = as_it_stands(
        partial(read_problem, instance, problem, format, settings, mapping, terms), plan, now
    )
    check_targets(model, out, Path(instance), plan, start)
    _search(model, algorithm, options, budget, seed, workers, start, pick, out)


def evaluate(
    instance: Instance,
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN", help="A result in a table form, or the plan's tables.")
    ],
    term: Terms = None,
    option: TermOptions = None,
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
    model = read_problem(instance, problem, format, settings, mapping, only_terms(term, option))
    wishes = wishes_from(model, pick)
    check_targets(model, out, Path(instance), plan)
    with compile_notice():
        result = crossdock.evaluate(
            model, plan, replications=replications, precision=precision, seed=seed, workers=workers
        )
    finish(model, result, wishes, out)


def move(
    instance: Instance,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan to change.")],
    item: Annotated[str, typer.Argument(metavar="ITEM", help="Such as a truck or a site.")],
    to: Annotated[
        str | None, typer.Option(metavar="GROUP", help="Its door, trailer, route or dock.")
    ] = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="TIME_OR_PLACE", help="Its start, or its place in the route."),
    ] = None,
    term: Terms = None,
    option: TermOptions = None,
    settings: Settings = None,
    mapping: MappingFile = None,
    problem: ProblemName = None,
    format: FormatName = None,
    seed: Seed = 1,
    out: ResultFiles = None,
) -> None:
    """Move one item of a plan, and say what that costs and breaks."""
    model = read_problem(instance, problem, format, settings, mapping, only_terms(term, option))
    check_targets(model, out, Path(instance), plan)
    with compile_notice():
        result = crossdock.move(model, plan, item, to, at, seed=seed)
    finish(model, result, {}, out)


def _budget(
    seconds: float | None,
    evaluations: int | None,
    stall_seconds: float | None,
    stall_evaluations: int | None,
) -> "Budget":
    from ..evaluators import Budget

    return Budget.of(
        seconds=seconds,
        evaluations=evaluations,
        stall_seconds=stall_seconds,
        stall_evaluations=stall_evaluations,
    )


def _search(
    model: "Problem",
    algorithm: str,
    options: dict[str, Any],
    budget: "Budget",
    seed: int,
    workers: int | None,
    start: Path | None,
    pick: list[str] | None,
    targets: list[Path] | None,
) -> None:
    """Solve with a progress bar and write the outputs. If an error ends it, a plan is kept."""
    from ..algorithms import configure
    from ..runs.solving.solve import solve_configured

    wishes = wishes_from(model, pick)
    configuration = configure(model, algorithm, options)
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
            deliver(model, error.result, targets)
        raise
    finish(model, result, wishes, targets)


def _describe(progress: "Progress") -> str:
    best = "no plan yet" if progress.cost is None else f"best {progress.cost:,.10g}"
    if progress.front is not None and len(progress.front):
        best = f"{len(progress.front)} plans on the front"
    bound = "" if progress.bound is None else f", bound {progress.bound:,.10g}"
    return f"{progress.seconds:.1f} s, {best}{bound}, {progress.evaluations:,} evaluations"
