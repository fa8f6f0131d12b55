"""One run: set the search up, let it spend its budget, and have the checker judge what it found."""

import os
import random
import signal
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from os import PathLike
from typing import Any

import numpy as np

from ...algorithms import Algorithm, Configuration, Search, configure
from ...algorithms.framework.weighting import FrontOptions, Weighting
from ...algorithms.libraries.cp_sat.explaining import explain
from ...algorithms.operators import Breeder
from ...evaluators import Budget, Gate, Stop, Validation
from ...evaluators.gate import Callback
from ...problems import InputError, Ints, Problem, read
from ...problems.options import whole_number
from ...problems.plans import PlanSource, read_plans
from ...tables.errors import recorded_warnings, warn
from ...tables.files.paths import as_text
from ..results.history import retraced
from ..results.result import Result, versions
from .verdict import describe_front, unvalidated, verdict

MOST_WORKERS = 1024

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
    judge: Validation | None = None,
) -> Result:
    """A `judge` that several runs share costs their noisy plans, and their histories too."""
    front = configuration.front or FrontOptions()
    gate = Gate(problem, budget, callback, front.front_size)
    is_weighted = gate.front is not None and configuration.algorithm.needs_one_objective()
    with recorded_warnings() as said:
        starts = None if start is None else _start_genomes(problem, start)
    search = Search(
        problem,
        gate,
        configuration.evaluator,
        Breeder(problem.genome, configuration.operators, configuration.algorithm.credits_operators),
        np.random.default_rng(whole_number("seed", seed, least=0)),
        None if starts is None else starts[0],
        usable_cores(workers),
        Weighting(problem, front.weights) if is_weighted else None,
    )
    obstacles, failure = problem.obstacles(), None
    with _interruptible(gate), _seeded_globals(search.draw_seed()):
        if obstacles:
            gate.prove()
        else:
            configuration.check(problem, budget)
            search.evaluator.begin(gate, int(seed), search.workers)
            failure = _search(configuration.algorithm, search, starts)
            # In an experiment, a proof from elsewhere would be to no algorithm's credit.
            if not (judge or (gate.best and gate.best.feasible)):
                obstacles = _clash(gate)
        validation = judge or Validation(
            int(seed),
            getattr(search.evaluator, "validation", None),
            workers=search.workers,
            hurry=lambda: gate.stopped == "interrupted",
        )
        try:
            findings = verdict(search, obstacles, validation, front.weights)
            if judge and problem.noisy and findings.get("solutions") and not gate.front:
                cost = findings["solutions"][0].objectives[problem.objectives[0]]
                findings["history"] = retraced(gate, judge, cost)
        except (InputError, KeyboardInterrupt) as error:
            gate.stop("failed" if isinstance(error, InputError) else "interrupted")
            failure = failure or (error if isinstance(error, InputError) else None)
            findings = unvalidated(gate)
    result = Result(
        **findings,
        **_provenance(problem, findings, said),
        algorithm=configuration.algorithm.name,
        seed=int(seed),
        seconds=gate.clock.seconds,
        evaluations=gate.evaluations,
        stopped=gate.stopped,
        options=configuration.options,
        budget=budget.model_dump(exclude_none=True),
        workers=search.workers,
        operators=search.breeder.tally(),
    ).about(problem)
    if failure:
        failure.result = result
        raise failure
    return result


def _search(algorithm: Algorithm, search: Search, starts: Ints | None) -> InputError | None:
    """Run to the end. A fault in a user's code is returned, so that the best so far is kept."""
    gate = search.gate
    try:
        with gate.clock.running():
            with suppress(Stop):
                if starts is not None:
                    search.evaluate(starts)
                algorithm.run(search)
            gate.stop("finished")
            gate.watch()
    except KeyboardInterrupt:
        gate.stop("interrupted")
    except InputError as error:
        gate.stop("failed")
        return error
    except MemoryError:
        gate.stop("failed")
        return InputError(f"{algorithm.name} ran out of memory. Use a smaller population, or auto.")
    return None


def _clash(gate: Gate) -> list[str]:
    if gate.stopped in ("interrupted", "callback", "failed"):
        return []
    reason = explain(gate.problem, gate.budget, lambda: gate.stopped == "interrupted")
    if reason:
        gate.prove()
    return [reason] if reason else []


def evaluate(
    problem: ProblemSource,
    plan: PlanSource | Result,
    *,
    replications: int | None = None,
    precision: float | str | None = None,
    seed: int = 1,
    workers: int | None = None,
) -> Result:
    """Cost a plan, or each plan of a front, and list every rule that it breaks.

    A noisy cost takes a count of `replications`, or the `precision` that its 95% interval must
    reach: a half-width such as 0.5, or a share of the mean such as "1%".
    """
    problem = problem if isinstance(problem, Problem) else read(problem)
    gate, began = Gate(problem, Budget()), time.perf_counter()
    validation = Validation.of(
        seed,
        replications,
        precision,
        workers=usable_cores(workers),
        hurry=lambda: bool(gate.stopped),
    )
    if validation.replications or validation.precision:
        problem.require_noise()
    with _interruptible(gate), _seeded_globals(validation.seed % 2**32):
        with recorded_warnings() as said:
            plans, chosen = read_plans(problem, _plan_source(plan))
        solutions = [validation.judge(problem, one) for one in plans]
    findings: dict[str, Any] = {"solutions": solutions}
    if broken := [index for index, solution in enumerate(solutions) if not solution.feasible]:
        findings["chosen"] = chosen if chosen in broken else broken[0]
    elif len(problem.objectives) > 1:
        findings = describe_front(
            problem, solutions, {} if chosen is None else {"number": chosen + 1}
        )
    return Result(
        status="infeasible" if broken else "feasible",
        **findings,
        seed=validation.seed,
        seconds=time.perf_counter() - began,
        evaluations=sum(one.estimate["replications"] if one.estimate else 1 for one in solutions),
        stopped=gate.stopped,
        workers=validation.workers,
        **_provenance(problem, findings, said),
    ).about(problem)


def usable_cores(given: int | None) -> int:
    return cores() if given is None else whole_number("workers", given, 1, MOST_WORKERS)


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _plan_source(plan: PlanSource | Result) -> PlanSource:
    return plan.as_data() if isinstance(plan, Result) else plan


def _start_genomes(problem: Problem, start: PlanSource | Result) -> Ints:
    """The chosen plan, and then the rest of its front."""
    plans, chosen = read_plans(problem, _plan_source(start))
    plans.insert(0, plans.pop(chosen or 0))
    genomes = problem.genome.require([problem.encode(plan) for plan in plans])
    problem.repair(genomes)
    return genomes


def _provenance(problem: Problem, findings: dict[str, Any], of_plans: list[str]) -> dict[str, Any]:
    """What was solved, and all the warnings: of the instance, the plans read and the plan found."""
    with recorded_warnings() as of_best:
        if solutions := findings.get("solutions"):
            for message in problem.plan_warnings(solutions[findings.get("chosen", 0)]):
                warn(message)
    record: dict[str, Any] = {"problem": problem.name, "versions": versions()}
    if instance := getattr(problem, "instance", None):
        record |= {"instance": as_text(instance.source), "settings": instance.settings}
    return record | {
        "warnings": [*(instance.warnings if instance else ()), *map(as_text, of_plans), *of_best]
    }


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
