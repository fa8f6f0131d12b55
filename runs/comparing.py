"""From a run file to its report."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..tables.errors import InputError, unknown, warn
from ..tables.files.paths import as_path
from ..tables.forms import check_target, ending
from ..tables.showing import as_frame, html_facts, html_rows
from .experiments.archive import keep_sources
from .experiments.plan import Plan, plan_runs, warn_of_unknown_values
from .experiments.run_file import RunFile
from .experiments.runner import Runner, Watcher, running
from .experiments.store import Store
from .reports import Findings, Scores, publish
from .reports.statistics import blocks_needed
from .solving.notebook import notebook_bar

if TYPE_CHECKING:
    from .transshipment_study import Study

Place = str | PathLike[str]
OUTPUTS = (
    "runs.csv",
    "trials.csv",
    "tuned.toml",
    "experiment.json",
    "study-1.json",
    "tables",
    "figures",
)


class Runs(list[dict[str, Any]]):
    """The rows of runs.csv, one for each run, or those of `read_curves`.

    Attributes:
        verdict: What the comparison shows, in a few sentences. `read_runs` leaves it empty.
    """

    verdict = ""

    def to_frame(self, library: str = "pandas") -> Any:
        """Return the runs as a data frame of the `library` "pandas" or "polars"."""
        return as_frame(self, library)

    def _repr_html_(self) -> str:
        return html_facts([("verdict", self.verdict)] * bool(self.verdict)) + html_rows(
            "runs", self
        )


def run(
    run_file: Place | Mapping[str, Any],
    out: Place | None = None,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    quick: bool = False,
) -> Runs:
    """Do the runs of a run file that its folder lacks, and write the report.

    Args:
        run_file: The path of a TOML run file, "example:NAME", or a dictionary with a run file's
            keys. That may hold your operators and classes themselves, and as `instances` a
            dictionary of problems by name.
        out: The experiment's folder. By default, results/ and the run file's name.
        workers: How many runs to do at once, each in a process of its own.
        scheduler: The address of a Dask scheduler, to do the runs there.
        quick: Whether to use the run file's [quick] settings.

    Returns:
        The rows of runs.csv, one for each run.

    Raises:
        InputError: The run file or an instance has a fault, or the scheduler does not answer.
    """
    file = (
        RunFile.of(run_file, quick)
        if isinstance(run_file, Mapping)
        else RunFile.read(run_file, quick)
    )
    with watcher_for_python() as watcher:
        findings, _ = compare(file, output_folder(file, out), workers, scheduler, watcher)
    runs = Runs(findings.scores.rows())
    runs.verdict = findings.verdict
    return runs


def read_runs(folder: Place) -> Runs:
    """Read the runs of an experiment.

    Args:
        folder: The experiment's folder.

    Returns:
        The rows of runs.csv, each with its grid values and its result's file.

    Raises:
        InputError: The folder holds no experiment, or one from a later version.
    """
    store = Store(Path(folder))
    return Runs(_scores(store).rows(store))


def read_curves(folder: Place) -> Runs:
    """Read how the runs of an experiment converged.

    Args:
        folder: The experiment's folder.

    Returns:
        Up to 60 rows for each run, with its `instance`, `algorithm` and `seed`. Each has the
        `seconds` and `evaluations` so far, the best `cost` or `hypervolume` by then, and its `gap`.

    Raises:
        InputError: The folder holds no experiment, or one from a later version.
    """
    return Runs(_scores(Store(Path(folder))).curves())


@contextmanager
def watcher_for_python() -> Iterator[Watcher]:
    """In a notebook, it says how long the runs will take and shows a bar. Elsewhere it is quiet."""
    with notebook_bar() as show:
        yield Watcher(print, show) if show else Watcher()


def report(folder: Place) -> str:
    """Write an experiment's report and tables again from its stored runs.

    Args:
        folder: The experiment's folder.

    Returns:
        The verdict.

    Raises:
        InputError: The folder holds no experiment, or one from a later version.
    """
    return rebuild(Path(folder)).verdict


def rebuild(folder: Path) -> Findings:
    store = Store(folder)
    return publish(store, _scores(store))


def output_folder(file: RunFile, out: Place | None) -> Path:
    folder = Path("results", as_path(file.name)) if out is None else Path(out)
    for name in OUTPUTS:
        check_target(folder / name, [ending(folder / name)], file.inputs)
    return folder


def compare(
    file: RunFile, folder: Path, workers: int, scheduler: str | None, watcher: Watcher
) -> tuple[Findings, list["Study"]]:
    plan = plan_runs(file, file.instances(), file.keys.algorithms)
    _check_study(file, plan)
    warn_of_unknown_values(file, plan.layout)
    _settle_the_design(file, plan)
    with running(folder, workers, scheduler, watcher) as runner:
        return carry_out(runner, file, plan), _studies(file, plan, folder)


def _settle_the_design(file: RunFile, plan: Plan) -> None:
    """Find the control, and warn of what the runs will not be able to show."""
    layout = plan.layout
    labels = [algorithm.label for algorithm in layout.algorithms]
    layout.control = file.keys.control
    if layout.control not in (None, *labels):
        with file.at("control", "control"):
            raise InputError(unknown("algorithm", layout.control, labels))
    for doubt in dict.fromkeys(plan.doubts):
        layout.warnings.append(doubt)
        warn(doubt)
    instances = len({entry.digest for entry in layout.instances})
    warn_of_too_few(file.name, instances, len(labels), has_control=bool(layout.control))


def warn_of_too_few(name: str, instances: int, algorithms: int, has_control: bool = False) -> None:
    """Say beforehand if no outcome on so few instances could be significant."""
    needed = blocks_needed(algorithms, has_control)
    if algorithms > 1 and instances < needed:
        warn(
            f"there will be no verdict over the instances: comparing {algorithms} algorithms "
            f"takes {needed}, and {name} has {instances}. Add some."
        )


def carry_out(runner: Runner, file: RunFile, plan: Plan) -> Findings:
    summaries = runner.stored(plan)
    before = dict(summaries)
    runner.announce(plan, summaries)
    runner.lay_out(plan)
    keep_sources(file, runner.store.folder)
    try:
        runner.complete(plan, summaries)
    except KeyboardInterrupt:
        runner.pool.close()
        publish(runner.store, Scores(plan.layout, summaries), plan.sources)
        raise
    scores = Scores(plan.layout, summaries)
    return publish(runner.store, scores, plan.sources, if_stale=summaries == before)


def _scores(store: Store) -> Scores:
    layout = store.layout()
    return Scores(layout, store.summaries(layout.keys)[0])


def _check_study(file: RunFile, plan: Plan) -> None:
    if asked := file.keys.study:
        from .transshipment_study.trials import check_study

        for source in plan.sources:
            with file.at(f"[study] on {source.label}", "study"):
                check_study(source.build(), **dict(asked))


def _studies(file: RunFile, plan: Plan, folder: Path) -> list["Study"]:
    if file.keys.study is None:
        return []
    from .transshipment_study import study

    limits = {"seconds": file.keys.seconds, "evaluations": file.keys.evaluations}
    options: dict[str, Any] = dict(file.keys.study) | limits | {"seed": file.seeds[0], "workers": 1}
    studies = [study(source.build(), **options) for source in plan.sources]
    for number, found in enumerate(studies, 1):
        for form in ("html", "json"):
            found.write(folder / f"study-{number}.{form}")
    return studies
