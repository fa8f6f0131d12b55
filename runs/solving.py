"""One run: set the search up, let it spend its budget, and have the checker judge what it found."""

import math
import os
import random
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from os import PathLike
from typing import Any

import numpy as np

from ..algorithms import Configuration, Search, configure
from ..algorithms.operators import Breeder
from ..evaluators import Budget, Gate, Stop
from ..evaluators.gate import Callback
from ..problems import Ints, Problem, read, read_plan
from ..problems.options import whole_number
from ..problems.plans import PlanSource
from .result import Result, versions

ProblemSource = Problem | str | PathLike[str] | Mapping[str, Any]


def solve(
    problem: ProblemSource,
    algorithm: Any = "auto",
    *,
    seconds: float | None = None,
    evaluations: int | None = None,
    stall_seconds: float | None = None,
    stall_evaluations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    start: PlanSource | Result | None = None,
    callback: Callback | None = None,
    **options: Any,
) -> Result:
    """Search for the best plan. Further keywords are options of the algorithm or its operators.

    The first limit that is reached ends the search; with none, it takes 10 seconds at most.
    `callback` gets a `Progress` on each improvement and every tenth of a second, and stops the
    search by returning true. Ctrl-C stops it too. Either way, the best plan so far is returned.
    """
    problem = problem if isinstance(problem, Problem) else read(problem)
    budget = Budget.of(
        seconds=seconds,
        evaluations=evaluations,
        stall_seconds=stall_seconds,
        stall_evaluations=stall_evaluations,
    )
    configuration = configure(problem, algorithm, options)
    return solve_configured(problem, configuration, budget, seed, workers, start, callback)


def solve_configured(
    problem: Problem,
    configuration: Configuration,
    budget: Budget,
    seed: int,
    workers: int | None = None,
    start: PlanSource | Result | None = None,
    callback: Callback | None = None,
) -> Result:
    gate = Gate(problem, budget, callback)
    search = Search(
        problem,
        gate,
        configuration.evaluator,
        Breeder(problem.genome, configuration.operators),
        np.random.default_rng(whole_number("seed", seed, least=0)),
        None if start is None else _start_genes(problem, start),
        cores() if workers is None else whole_number("workers", workers, least=1),
    )
    obstacles = problem.obstacles()
    if obstacles:
        gate.prove()
    else:
        configuration.algorithm.check(problem, budget)
        with _interruptible(gate), _seeded_globals(search.draw_seed()), gate.clock.running():
            with suppress(Stop):
                if search.start is not None:
                    search.evaluate(search.start)
                configuration.algorithm.run(search)
            gate.stop("finished")
            gate.watch()
    return Result(
        **_verdict(gate, obstacles),
        **_provenance(problem),
        algorithm=configuration.algorithm.name,
        seed=int(seed),
        seconds=gate.clock.seconds,
        evaluations=gate.evaluations,
        stopped=gate.stopped,
        options=configuration.options,
        budget=budget.model_dump(exclude_none=True),
        workers=search.workers,
        operators=search.breeder.tally(),
        history=list(gate.history),
    ).about(problem)


def evaluate(problem: ProblemSource, plan: PlanSource | Result, *, seed: int = 1) -> Result:
    """Cost a plan and list every rule that it breaks."""
    problem = problem if isinstance(problem, Problem) else read(problem)
    solution = problem.check(read_plan(problem, _plan_source(plan)))
    return Result(
        status="feasible" if solution.feasible else "infeasible",
        solutions=[solution],
        seed=whole_number("seed", seed, least=0),
        evaluations=1,
        **_provenance(problem),
    ).about(problem)


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _plan_source(plan: PlanSource | Result) -> PlanSource:
    return plan.as_data() if isinstance(plan, Result) else plan


def _start_genes(problem: Problem, start: PlanSource | Result) -> Ints:
    genomes = problem.genome.require(problem.encode(read_plan(problem, _plan_source(start))))
    problem.repair(genomes)
    return genomes[0]


def _verdict(gate: Gate, obstacles: list[str]) -> dict[str, Any]:
    """The status and the plan. The checker has the last word on both."""
    best = gate.best
    solution = gate.problem.check(gate.problem.decode(best.genes)) if best else None
    if best and solution and solution.feasible:
        cost = solution.objectives[gate.problem.objectives[0]]
        if gate.proven and math.isclose(cost, best.score, abs_tol=1e-9):
            return {"status": "optimal", "solutions": [solution], "bound": cost}
        bound = None if gate.bound is None else min(gate.bound, cost)
        return {"status": "feasible", "solutions": [solution], "bound": bound}
    if gate.proven and not (best and best.feasible):
        return {"status": "infeasible", "notes": obstacles or ["no plan can keep every rule."]}
    notes = ["no feasible plan was found within the budget, and none is ruled out."]
    if solution:
        notes += [f"in the nearest plan, {violation}" for violation in solution.violations]
    return {"status": "unknown", "notes": notes, "bound": gate.bound}


def _provenance(problem: Problem) -> dict[str, Any]:
    record: dict[str, Any] = {"problem": problem.name, "versions": versions()}
    if instance := getattr(problem, "instance", None):
        record |= {"instance": instance.source, "settings": instance.settings}
    return record


@contextmanager
def _interruptible(gate: Gate) -> Iterator[None]:
    """Turn Ctrl-C into an orderly stop. A second Ctrl-C does not wait for the search to notice."""

    def interrupt(*_: object) -> None:
        if gate.stopped == "interrupted":
            raise KeyboardInterrupt
        gate.stop("interrupted")

    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if is_ours:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except KeyboardInterrupt:
        gate.stop("interrupted")
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def _seeded_globals(seed: int) -> Iterator[None]:
    """DEAP and users' operators draw from the global generators, so seed and then restore them."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
