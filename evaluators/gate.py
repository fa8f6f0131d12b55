"""Every evaluation is charged here and every good plan is reported here, whoever searches."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..problems import INFEASIBLE, Costs, Floats, Ints, Problem, Solution
from .budget import Budget
from .clock import Clock
from .fronts import Archive
from .validation import Validation

WATCH_INTERVAL = 0.1
LONGEST_HISTORY = 1000
# A whole front is noted each time that the evaluations have grown by this factor.
FRONT_HISTORY_STEP = 1.4
FRONT_SIZE = 200


class Stop(BaseException):
    """Unwinds an algorithm when its run is over. No library's `except Exception` can swallow it."""


class Best(NamedTuple):
    """Of a front: its best on the first objective, and when it last gained any plan."""

    genes: Ints
    score: float
    seconds: float
    evaluations: int

    @property
    def feasible(self) -> bool:
        return self.score < INFEASIBLE


@dataclass(frozen=True)
class Progress:
    """What a callback sees."""

    seconds: float
    evaluations: int
    fraction: float
    """The share of the budget that is spent."""
    cost: float | None
    """Of the best feasible plan so far. Under noise, this is the search's own estimate."""
    bound: float | None
    solution: Callable[[], Solution | None] = field(repr=False)
    """Call this for the best feasible plan so far, checked."""
    front: Floats | None = field(default=None, repr=False)
    """With several objectives, a row for each plan so far. `cost` is then the first's least."""


Callback = Callable[[Progress], object]


class Gate:
    """Threads may share a gate. Its callback runs only on the thread that made it."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        callback: Callback | None = None,
        front_size: int = FRONT_SIZE,
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.clock = Clock()
        self.evaluations = 0
        self.best: Best | None = None
        objectives = len(problem.objectives)
        self.front = (
            Archive(front_size, len(problem.genome), objectives) if objectives > 1 else None
        )
        self.history: list[dict[str, Any]] = []
        self.bound: float | None = None
        self.proven = False
        self.notes: list[str] = []
        """What the result should say of how its plan was found."""
        self.earlier: tuple[str, Solution, Ints] | None = None
        """The name and the plan of an earlier phase, and the genes that were built on it."""
        self.stopped: str | None = None
        self._callback = callback
        self._owner = threading.get_ident()
        self._lock = threading.RLock()
        self._last_watched: tuple[Best | None, float] = (None, 0.0)

    @property
    def seconds(self) -> float:
        return self.clock.seconds

    @property
    def progress(self) -> float:
        return self.budget.progress(self.seconds, self.evaluations)

    @property
    def evaluations_left(self) -> int:
        return min(self._evaluations_left())[0]

    @property
    def found(self) -> tuple[Ints, Floats]:
        """The genomes to report, and their objectives as the search saw them."""
        if self.front and len(self.front.points):
            return self.front.members
        if self.best is None:
            return np.zeros((0, 0), dtype=np.int64), np.zeros((0, 1))
        return self.best.genes[None], np.array([[self.best.score]])

    def charge(self, wanted: int) -> int:
        """Pay for as many of the wanted evaluations as the budget allows, and say how many."""
        self.check()
        with self._lock:
            granted, reason = min((wanted, ""), *self._evaluations_left())
            if granted <= 0 < wanted:
                self.stop(reason)
                raise Stop
            self.evaluations += granted
        return granted

    def refund(self, unused: int) -> None:
        with self._lock:
            self.evaluations -= unused

    def stop_for_lack_of_evaluations(self) -> None:
        """For a search whose smallest step needs more evaluations than are left."""
        self.stop(min(self._evaluations_left())[1])

    def _evaluations_left(self) -> list[tuple[int, str]]:
        left = [((self.budget.evaluations or 2**62) - self.evaluations, "evaluations")]
        if self.budget.stall_evaluations:
            idle = self.evaluations - (self.best.evaluations if self.best else 0)
            left.append((self.budget.stall_evaluations - idle, "stalled"))
        return left

    def offer(self, genomes: Ints, costs: Costs) -> None:
        """Keep the best of these genomes, which are paid for, if it is the best so far."""
        scores = costs.scores
        row = int(scores.argmin())
        with self._lock:
            if self.front and scores[row] < INFEASIBLE:
                feasible = costs.violation <= 0
                if self.front.add(genomes[feasible], costs.objectives[feasible]):
                    self._note_front(self.front)
            elif self.best is None or scores[row] < self.best.score:
                self._keep(genomes[row], float(scores[row]), len(genomes) - 1 - row)

    def report(self, genomes: Ints) -> float:
        """Offer plans that a search has paid for by its moves, and return the best score.

        They are costed afresh, free of any rounding that the search has gathered.
        """
        population = np.atleast_2d(genomes)
        costs = self.problem.measure(population)
        self.offer(population, costs)
        return float(costs.scores.min())

    def recommend(self, genomes: Ints, costs: Costs) -> None:
        """Under noise: the best of these replaces the best so far, whose score may be luck."""
        row = int(costs.scores.argmin())
        with self._lock:
            if self.front:
                if self.front.replace(genomes, costs.objectives):
                    self._note_front(self.front)
            elif self.best is not None and np.array_equal(genomes[row], self.best.genes):
                self.best = self.best._replace(score=float(costs.scores[row]))
            else:
                self._keep(genomes[row], float(costs.scores[row]), 0)

    def _keep(self, genes: Ints, score: float, evaluations_since: int) -> None:
        best = Best(genes.copy(), score, self.seconds, self.evaluations - evaluations_since)
        self.best = best
        if best.feasible:
            if len(self.history) == LONGEST_HISTORY:
                del self.history[1::2]
            step = {"seconds": best.seconds, "evaluations": best.evaluations, "cost": score}
            self.history.append(step | {"genes": best.genes} if self.problem.noisy else step)

    def _note_front(self, front: Archive) -> None:
        seconds, history = self.seconds, self.history
        self.best = Best(front.genomes[0], float(front.points[0, 0]), seconds, self.evaluations)
        if (
            history[1:]
            and history[-1]["evaluations"] < FRONT_HISTORY_STEP * history[-2]["evaluations"]
        ):
            history.pop()
        history.append({"seconds": seconds, "evaluations": self.evaluations, "front": front.points})

    def raise_bound(self, bound: float) -> None:
        self.bound = bound if self.bound is None else max(self.bound, bound)

    def prove(self) -> None:
        """Record that no plan beats the best so far, or that none is feasible."""
        self.proven = True
        self.stop("proof")

    def stop(self, reason: str) -> None:
        """Safe in a signal handler. The first reason stands, but an interrupt always shows."""
        if self.stopped is None or reason == "interrupted":
            self.stopped = reason

    def check(self) -> None:
        """Let the callback watch, and raise `Stop` if the run is over."""
        seconds, best = self.seconds, self.best
        # The first evaluation is always allowed, so that even a tiny budget gives a plan.
        if seconds >= (self.budget.seconds or math.inf) and self.evaluations:
            self.stop("seconds")
        if seconds - (best.seconds if best else 0) >= (self.budget.stall_seconds or math.inf):
            self.stop("stalled")
        self.watch()
        if self.stopped:
            raise Stop

    def check_preparing(self) -> None:
        """For building a model, which must end on time even before the first evaluation."""
        if self.seconds >= (self.budget.seconds or math.inf):
            self.stop("seconds")
        self.check()

    def watch(self) -> None:
        if self._callback is None or threading.get_ident() != self._owner:
            return
        seconds, best = self.seconds, self.best
        last_best, last_seconds = self._last_watched
        if best is last_best and seconds - last_seconds < WATCH_INTERVAL:
            return
        self._last_watched = best, seconds

        def solution() -> Solution | None:
            checked = best and Validation().judge(self.problem, self.problem.decode(best.genes))
            return checked if checked and checked.feasible else None

        cost = best.score if best and best.feasible else None
        front = self.front.points.copy() if self.front else None
        progress = Progress(
            seconds, self.evaluations, self.progress, cost, self.bound, solution, front
        )
        if self._callback(progress):
            self.stop("callback")
