"""Carrying out a run file: each run gets one core, and is stored as soon as it ends."""

import functools
import hashlib
import multiprocessing
import re
import signal
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..algorithms import configure
from ..evaluators.fronts import corner, hypervolume, igd_plus, nondominated
from ..problems import InputError
from ..problems.options import whole_number
from ..problems.solution import Rows
from ..problems.tables import check_target
from ..problems.tables.csv_folder import write_csv_files
from ..problems.tables.json_file import write_json
from .outputs import grid
from .run_file import Experiment, Job, Source, read_run_file
from .solving import solve_configured

Finished = Callable[[dict[str, Any]], None]

_read = functools.lru_cache(maxsize=1)(Source.read)
_abandoned: Any = None
"""In a worker process, the event by which the parent calls off its runs."""


def run(
    run_file: str | PathLike[str], out: str | PathLike[str] | None = None, *, workers: int = 1
) -> Rows:
    """Carry out a run file, and return the rows of the runs.csv that it writes."""
    experiment = read_run_file(Path(run_file))
    return carry_out(experiment, output_folder(experiment, out), workers)


def output_folder(experiment: Experiment, out: str | PathLike[str] | None) -> Path:
    return Path("results", experiment.name) if out is None else Path(out)


def carry_out(
    experiment: Experiment, folder: Path, workers: int, finished: Finished | None = None
) -> Rows:
    check_target(folder / "runs.csv", [".csv"])
    workers = min(whole_number("workers", workers, least=1), len(experiment.jobs))
    rows: dict[int, dict[str, Any]] = {}
    try:
        with closing(_results(experiment.jobs, workers)) as results:
            for index, result in results:
                job = experiment.jobs[index]
                write_json(folder / "runs" / _file_name(job), result)
                rows[index] = _row(job, result, experiment.best_known)
                if finished:
                    finished(rows[index])
    finally:
        _read.cache_clear()
        table = [rows[index] for index in sorted(rows)]
        _measure_fronts(table)
        if table:
            write_csv_files({folder / "runs.csv": grid(table)})
    return table


def _results(jobs: list[Job], workers: int) -> Any:
    if workers == 1:
        return ((index, _perform(job)) for index, job in enumerate(jobs))
    return _results_from_processes(jobs, workers)


def _results_from_processes(jobs: list[Job], workers: int) -> Iterator[tuple[int, dict[str, Any]]]:
    # Spawning works on every system, and gives each worker libraries that no thread has touched.
    context = multiprocessing.get_context("spawn")
    abandoned = context.Event()
    with ProcessPoolExecutor(workers, context, _start_worker, (abandoned,)) as processes:
        try:
            futures = {processes.submit(_perform, job): index for index, job in enumerate(jobs)}
            for future in as_completed(futures):
                yield futures.pop(future), future.result()
        except BrokenProcessPool:
            raise InputError(
                "a worker process died. Run again with one worker to see why. A script that uses "
                'several must do so under `if __name__ == "__main__":`.'
            ) from None
        finally:
            abandoned.set()
            processes.shutdown(cancel_futures=True)


def _start_worker(abandoned: Any) -> None:
    global _abandoned
    _abandoned = abandoned
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _perform(job: Job) -> dict[str, Any]:
    try:
        problem = _read(job.source)
        configuration = configure(problem, job.algorithm, job.options)
        watch = _abandoned and (lambda _: _abandoned.is_set())
        result = solve_configured(problem, configuration, job.budget, job.seed, 1, callback=watch)
    except InputError as error:
        raise InputError(f"{job.label} on {job.source.label}, seed {job.seed}: {error}") from error
    if result.stopped == "interrupted":
        # A run that was cut short cannot be compared with the others.
        raise KeyboardInterrupt
    return result.as_data()


def _row(job: Job, result: dict[str, Any], best_known: dict[str, float]) -> dict[str, Any]:
    points = [list(solution["objectives"].values()) for solution in result["solutions"]]
    is_front = "front_size" in result["options"]
    cost = points[0][0] if points and not is_front else None
    row = {
        "instance": job.source.label,
        "algorithm": job.label,
        "seed": job.seed,
        "status": result["status"],
        "seconds": round(result["seconds"], 4),
        "evaluations": result["evaluations"],
    } | ({"front": points} if is_front else {"cost": cost})
    if best_known:
        known = best_known.get(job.source.label, best_known.get(Path(job.source.location).name))
        row["gap"] = 100 * (cost - known) / abs(known) if known and cost is not None else None
    return row


def _measure_fronts(rows: Rows) -> None:
    """Fronts compare only under one reference point, so all the runs of an instance set it."""
    by_instance = defaultdict(list)
    for row in rows:
        if "front" in row:
            by_instance[row["instance"]].append((row, row.pop("front")))
    for runs in by_instance.values():
        points = np.array([point for _, front in runs for point in front])
        best = points[nondominated(points)] if len(points) else points
        for row, front in runs:
            row["hypervolume"] = hypervolume(front, corner(points)) if front else None
            row["igd_plus"] = igd_plus(front, best) if front else None
    columns = dict.fromkeys(column for row in rows for column in row)
    for row in rows:
        row.update(columns | row)


def _file_name(job: Job) -> str:
    """Readable, safe whatever the labels hold, and different for each run."""
    labels = f"{job.source.label}\n{job.label}"
    digest = hashlib.sha256(labels.encode()).hexdigest()[:8]
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', labels).strip('-')[:100]}-{digest}-{job.seed}.json"
