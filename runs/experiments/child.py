"""The process in which runs are done, so that a crash or a hang costs one run and no more.

It reads jobs from standard input. It answers with how long to wait for its next word, and in the
end with the run's record.
"""

import os
import pickle
import queue
import shutil
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from numba.core import event

from ...algorithms import configure
from ...evaluators import Progress, Validation
from ...problems import InputError, InputWarning, Problem
from ...problems.registry import describe_fault
from ..extensions import register
from ..solving.solve import Reporting, solve_configured
from . import records
from .plan import Job
from .worker import PREPARING, patience

# All runs are judged on the scenarios of this seed, in a stream that no search draws from.
JUDGING_SEED = 0
TARGET_TOLERANCE = 1e-9


class Heartbeat(event.Listener):
    """Signs of life. Compiling may take long, and a search may not outlast its budget by much."""

    def __init__(self, job: Job, send: Callable[[Any], None]) -> None:
        self._send = send
        self._seconds = job.budget.seconds
        self._patience = patience(job)
        self._allowed = PREPARING
        self._sent = -1.0
        self._depth = 0

    def allow(self, seconds: float) -> None:
        self._allowed = seconds
        self._sent = time.perf_counter()
        self._send(seconds)

    def searching(self, progress: Progress | None = None) -> None:
        if progress is None or self._is_due():
            spent = progress.seconds if progress and self._seconds else 0
            self.allow((self._seconds or 0) - spent + self._patience)

    def judging(self) -> bool:
        if self._is_due():
            self.allow(self._patience)
        return False

    def _is_due(self) -> bool:
        return time.perf_counter() - self._sent > self._patience / 20

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._send(PREPARING)

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if not self._depth:
            self.allow(self._allowed)


class JobRunner:
    """Does one job after another, and keeps the last instance."""

    def __init__(self, send: Callable[[Any], None], spare: Path) -> None:
        self._send = send
        self._spare = spare
        self._last: tuple[tuple[str, str], Problem] | None = None

    def perform(self, job: Job) -> bytes:
        began = time.perf_counter()
        try:
            return self._solve(job)
        except Exception as error:
            reason = str(error) if isinstance(error, InputError) else describe_fault(error)
            return records.failed(job, reason, time.perf_counter() - began)

    def _solve(self, job: Job) -> bytes:
        for part in job.parts:
            register(pickle.loads(part))
        problem = self._problem(job)
        heartbeat = Heartbeat(job, self._send)
        options = {key: job.code.placed(value, self._spare) for key, value in job.options.items()}
        configuration = configure(problem, options.pop("use"), options)
        reporting = Reporting(
            Validation(JUDGING_SEED, job.validation, hurry=heartbeat.judging),
            explains_infeasibility=False,  # that proof would be to no algorithm's credit
            validates_history=True,
        )

        def watch(progress: Progress) -> bool:
            heartbeat.searching(progress)
            if job.target is None or progress.cost is None:
                return False
            return progress.cost <= job.target + TARGET_TOLERANCE * (1 + abs(job.target))

        heartbeat.searching()
        with event.install_listener("numba:compiler_lock", heartbeat):
            result = solve_configured(
                problem, configuration, job.budget, job.seed, 1, None, watch, reporting
            )
        if result.stopped == "callback":
            result = replace(result, stopped="best_known")
        return records.finished(job, result)

    def _problem(self, job: Job) -> Problem:
        source = job.source
        if self._last is None or self._last[0] != (source.digest, source.problem):
            problem = source.build(job.code.placed(source.problem, self._spare))
            self._last = (source.digest, source.problem), problem
        return self._last[1]


def serve() -> None:
    """A worker process: read jobs from standard input, and answer on standard output."""
    inbox = os.fdopen(os.dup(0), "rb")
    outbox = os.fdopen(os.dup(1), "wb")
    # Users' code must neither read the jobs nor print among the answers.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    spare = Path(tempfile.mkdtemp(prefix="crossdock-"))
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    lock = threading.Lock()

    def leave() -> None:
        shutil.rmtree(spare, ignore_errors=True)
        os._exit(0)

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(inbox))
        finally:  # the parent is done, or dead
            leave()

    def send(message: Any) -> None:
        try:
            with lock:
                sys.stdout.flush()
                pickle.dump(message, outbox)
                outbox.flush()
        except OSError:
            leave()

    threading.Thread(target=listen, daemon=True).start()
    warnings.simplefilter("ignore", InputWarning)  # each result keeps its own
    runner = JobRunner(send, spare)
    while True:
        send(runner.perform(jobs.get()))
