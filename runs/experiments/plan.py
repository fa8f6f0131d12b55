"""The runs that a run file asks for, each under the key of all that decides its result."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...evaluators import Budget
from ...problems import InputError, Problem
from ...tables.errors import listed, warn
from ..extensions import REGISTERED
from ..results.record import version
from .code import Code, packed
from .digests import digest_of
from .fairness import unlike_evaluations
from .grid import CODE_KEYS, Point, points
from .run_file import RunFile
from .sources import Source
from .store import Contender, Entry, Layout

MOST_RUNS = 1_000_000


@dataclass(frozen=True)
class Job:
    """One run, with all that a worker on any machine needs for it."""

    key: str
    title: str
    source: Source
    options: dict[str, Any]
    budget: Budget
    seed: int
    validation: int | None
    patience: float | None
    code: Code
    parts: tuple[bytes, ...]
    """The registered parts that it uses."""
    target: float | None = None
    """The cost at which the run is stopped from outside. The search never learns it."""


@dataclass
class Plan:
    """All the runs of one run file."""

    layout: Layout
    jobs: dict[str, Job] = field(default_factory=dict)
    """Two labels for one configuration share their runs."""
    sources: list[Source] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    """What may make the comparison unfair."""


def plan_runs(
    file: RunFile,
    instances: Iterable[tuple[Source, Problem]],
    blocks: Mapping[str, Mapping[str, Any]],
    lenient: bool = False,
) -> Plan:
    """Check every configuration on every instance."""
    known = file.best_known()
    code = Code()
    plan = Plan(Layout(name=file.name, budget=file.limits, seeds=file.seeds))
    is_orthogonal = file.keys.design == "orthogonal"
    for source, problem in instances:
        budget = file.budget_for(problem)
        found: list[Point] = []
        for label, block in blocks.items():
            with file.at(f"[algorithms.{label}] on {source.label}", "algorithms", label):
                found += points(problem, budget, label, block, file.folder, lenient, is_orthogonal)
        _admit(file, plan, source, found)
        may_stop = file.keys.stop_at_best_known and not (problem.noisy or problem.objectives[1:])
        target = known.get(source.label) if may_stop else None
        jobs = [_jobs(file, budget, code, source, problem, point, target) for point in found]
        plan.doubts += unlike_evaluations(problem, budget, found)
        if file.keys.stop_at_best_known and problem.noisy:
            plan.doubts.append("a noisy cost is only estimated, so no run stops at the best known.")
        # Algorithms take turns, so that a machine's slow spell falls on all alike.
        plan.jobs |= {job.key: job for turn in zip(*jobs, strict=True) for job in turn}
        plan.sources.append(source)
        plan.layout.warnings += source.warnings
        if problem.leading_objective:
            plan.layout.warnings.append(
                f"{source.label}: {problem.leading_objective} comes first here, and a hypervolume "
                "does not see it. For a fair comparison, set objectives."
            )
            warn(plan.layout.warnings[-1])
        plan.layout.instances.append(
            Entry(
                label=source.label,
                digest=source.digest,
                is_front=len(problem.objectives) > 1,
                objectives=list(problem.objectives),
                best_known=known.get(source.label),
                keys=[[job.key for job in seeds] for seeds in jobs],
            )
        )
    return plan


def warn_of_unknown_values(file: RunFile, layout: Layout) -> None:
    """Where `best_known` has no value, a gap is to the best found, and so looks smaller."""
    lacking = [e.label for e in layout.instances if e.best_known is None or e.is_front]
    if file.keys.best_known and lacking:
        message = (
            f"{file.keys.best_known} has no value that applies to {listed(lacking)}, so gaps there "
            "are to the best found. It needs a row with the instance's name, and one objective."
        )
        layout.warnings.append(message)
        warn(message)


def _admit(file: RunFile, plan: Plan, source: Source, found: list[Point]) -> None:
    contenders = [Contender(label=p.label, block=p.block, factors=p.factors) for p in found]
    layout = plan.layout
    layout.algorithms = layout.algorithms or contenders
    if contenders != layout.algorithms:
        raise InputError(
            f"{file.path}: the grids give other algorithms on {source.label} than on "
            f"{layout.instances[0].label}. Give each problem its own run file."
        )
    # A copy would count twice in every test.
    if twin := next((e for e in layout.instances if e.label == source.label), None):
        raise InputError(f"{file.path}: the instance {twin.label} stands twice. Keep one.")
    if (len(layout.instances) + 1) * len(found) * len(layout.seeds) > MOST_RUNS:
        raise InputError(f"{file.path}: it asks for more than {MOST_RUNS:,} runs. Split it.")


def _jobs(
    file: RunFile,
    budget: Budget,
    code: Code,
    source: Source,
    problem: Problem,
    point: Point,
    target: float | None,
) -> list[Job]:
    """A job for each seed. Its key is a hash of all that can decide its result."""
    chosen = point.configuration
    used = {problem.name, chosen.algorithm.name, chosen.evaluator.name}
    used |= {operator.name for operator in chosen.operators}
    parts = [packed(part) for name, part in REGISTERED.items() if name in used]
    validation = file.keys.validation if problem.noisy else None
    decisive: list[Any] = [
        source.digest,
        chosen.algorithm.name,
        chosen.options,
        code.sources([source.problem, *map(point.options.get, CODE_KEYS)]),
        [text for _, text in parts],
        budget.model_dump(exclude_none=True),
        validation,
        version("crossdock"),
    ]
    # A result names an object among the options only by its class.
    if objects := [value for value in point.options.values() if hasattr(value, "__dict__")]:
        decisive.append(digest_of(objects))
    decisive += [] if target is None else [target]
    common = json.dumps(decisive, sort_keys=True)
    return [
        Job(
            hashlib.sha256(f"{common}{seed}".encode()).hexdigest()[:32],
            f"{point.label} on {source.label}, seed {seed}",
            source,
            point.options,
            budget,
            seed,
            validation,
            file.keys.patience,
            code,
            tuple(content for content, _ in parts),
            target,
        )
        for seed in file.seeds
    ]
