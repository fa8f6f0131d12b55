"""Doing the runs that a store lacks, and storing each as it ends."""

import math
import time
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ...tables.errors import counted
from ...tables.files.atomic import write_bytes
from .plan import Job, Plan
from .pools import Pool, open_pool
from .store import FAILED, Store, Summary


@dataclass(frozen=True)
class Watcher:
    """Hears how an experiment goes. This one says nothing."""

    say: Callable[[str], None] = lambda text: None
    progress: Callable[[float, str], None] = lambda share, text: None
    alert: Callable[[str], None] = lambda text: warnings.warn(text, RuntimeWarning, stacklevel=2)
    """For what a caller from Python must hear too, as the runs wait on it."""


@dataclass(frozen=True)
class Runner:
    """Has a pool do the runs that a store lacks."""

    store: Store
    pool: Pool
    watcher: Watcher

    def stored(self, plan: Plan) -> dict[str, Summary]:
        """Damaged runs are set aside."""
        summaries, damaged = self.store.summaries(plan.jobs)
        for key in damaged:
            self.store.set_aside(key)
            self.watcher.say(f"The stored run of {plan.jobs[key].title} is damaged, and is redone.")
        return summaries

    def announce(self, plan: Plan, summaries: dict[str, Summary]) -> None:
        jobs = _to_do(plan, summaries)
        total = len(plan.jobs)
        text = f"{plan.layout.name}: {counted(total, 'run')}, {total - len(jobs):,} done already."
        if jobs:
            forecast = self.forecast([job.budget.seconds or math.inf for job in jobs])
            text += f" {len(jobs):,} to do, {forecast}."
        self.watcher.say(text)

    def forecast(self, seconds: list[float]) -> str:
        """Say how long runs with these limits will take."""
        if math.inf in seconds:
            return "in a time that the first of them will show"
        total = max(sum(seconds) / self.pool.size, *seconds)
        return f"in about {duration(total)} of search at most"

    def lay_out(self, plan: Plan) -> None:
        """Make these the runs that the folder's tables show."""
        self.store.lay_out(plan.layout)
        for source in plan.sources:
            if not (path := self.store.instance_file(source.digest)).exists():
                write_bytes(path, zlib.decompress(source.json))

    def complete(self, plan: Plan, summaries: dict[str, Summary], quiet: bool = False) -> None:
        """Add what `summaries` lacks to it and to the store. A failed run is tried again."""
        jobs = _to_do(plan, summaries)
        began = time.perf_counter()
        warm = self.pool.size
        to_do = sum(job.budget.seconds or 1 for job in jobs)
        timed = 0.0
        for done, (job, content) in enumerate(self.pool.perform(jobs), 1):
            summary = summaries[job.key] = self.store.add(job.key, content)
            if summary["status"] == FAILED:
                self.watcher.say(f"Failed: {job.title}: {summary['reason']}")
            # Where budgets differ, a run counts by its own.
            to_do -= job.budget.seconds or 1
            timed += (job.budget.seconds or 1) * (done > warm)
            text = f"{done:,} of {len(jobs):,} runs"
            if done <= warm:  # a worker's first run also pays for its start
                began = time.perf_counter()
            elif done >= 2 * warm:
                left = (time.perf_counter() - began) / timed * to_do
                text += f", about {duration(left)} left"
            if not quiet:
                self.watcher.progress(done / len(jobs), text)


@contextmanager
def running(
    folder: Path, workers: int, scheduler: str | None, watcher: Watcher
) -> Iterator[Runner]:
    store = Store(folder)
    with closing(open_pool(workers, scheduler, watcher.alert)) as pool, store.held(watcher.say):
        yield Runner(store, pool, watcher)


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def _to_do(plan: Plan, summaries: dict[str, Summary]) -> list[Job]:
    done = {key for key, summary in summaries.items() if summary["status"] != FAILED}
    return [job for key, job in plan.jobs.items() if key not in done]
