import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from ..evaluators import Gate, Stop
from ..problems import Problem
from .algorithm import Search
from .annealing import Annealing
from .exhaustive import Exhaustive
from .with_pymoo import Ga, Nsga2

SMALL_SPACE = 50_000


class Auto(Annealing):
    """For a problem with no search of its own: every genome if they are few, or else annealing."""

    name = "auto"

    def run(self, search: Search) -> None:
        if not prove_if_small(search):
            super().run(search)


class NoisyAuto(Ga):
    """For a noisy problem with no search of its own: pymoo's GA under SCBA."""

    name = "auto"
    default_evaluator = "scba"

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return problem.noisy and super().fits(problem)


class FrontAuto(Nsga2):
    """For several objectives and no search of their own: every genome if few, or else NSGA-II."""

    name = "auto"
    default_evaluator = "scba"

    def run(self, search: Search) -> None:
        if search.problem.noisy or not prove_if_small(search):
            super().run(search)


def cooling(gate: Gate, steps: int, share: float, stint: int) -> Iterator[tuple[int, float, float]]:
    """Pay for stints of a cooling, which ends after so many steps or that share of the budget.

    Each is its steps, and how far from 0 to 1 the cooling has come at its start and at its end.
    """
    began, done, cooled = gate.progress, 0, 0.0
    share = max(min(share, 1 - began), 1e-3)
    steps = math.ceil(min(steps, share * (gate.budget.evaluations or math.inf)))
    while cooled < 1:
        granted = gate.charge(min(stint, steps - done))
        done += granted
        yield granted, cooled, max(cooled, done / steps)
        cooled = max(done / steps, (gate.progress - began) / share)


def work_in_threads(search: Search, work: Callable[[int], None], workers: int = 0) -> None:
    """Call `work` with the number of each worker, until it returns or the gate stops them all."""

    def until_stopped(worker: int) -> None:
        try:
            work(worker)
        except Stop:
            pass
        except BaseException:
            search.gate.stop("failed")  # or the others would run on
            raise

    workers = workers or search.workers
    with ThreadPoolExecutor(workers) as threads:
        helpers = [threads.submit(until_stopped, worker) for worker in range(1, workers)]
        until_stopped(0)
    for helper in helpers:
        helper.result()


def prove_if_small(search: Search) -> bool:
    reach = Exhaustive.reach(search.gate.budget) - search.gate.evaluations
    return search.problem.genome.count <= min(SMALL_SPACE, reach) and Exhaustive.try_all(search)
