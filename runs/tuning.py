"""Tuning one block of a run file with Optuna, and judging the winner on other instances.

The sampler is seeded and every run is stored, so a second start replays the first at no cost.
"""

import json
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from ..problems import InputError, Problem
from ..problems.options import Options
from ..problems.solution import Rows
from ..tables.errors import counted, extra, warn
from ..tables.files.atomic import write_text
from ..tables.files.csv_folder import write_csv_files
from .comparing import Place, carry_out, output_folder, warn_of_too_few, watcher_for_python
from .experiments.grid import flattened, points
from .experiments.plan import Plan, plan_runs, warn_of_unknown_values
from .experiments.run_file import RunFile
from .experiments.runner import Runner, Watcher, running
from .experiments.sources import Source
from .reports import Findings
from .reports.scores import Reference
from .results.grids import grid

Instances = list[tuple[Source, Problem]]
NO_PLAN = 1e6
"""The gap, in per cent, of a run that found no plan."""


class Range(Options):
    """The values between which an option is tuned."""

    low: int | float
    high: int | float
    log: bool = False

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.low > self.high or (self.log and self.low <= 0):
            raise ValueError("low must be at most high, and above 0 on a log scale")
        return self


@dataclass(frozen=True)
class Space:
    """A block's options, as those that stay and those to tune."""

    label: str
    fixed: dict[str, Any]
    free: dict[str, Range | list[Any]]

    @classmethod
    def of(cls, file: RunFile) -> "Space":
        (label, block), *others = file.keys.algorithms.items()
        with file.at(f"[algorithms.{label}]", "algorithms", label):
            options = {"use": label} | dict(flattened(block))
            free = {
                key: Range.parse(value, key, "key") if isinstance(value, dict) else value
                for key, value in options.items()
                if isinstance(value, dict | list)
            }
            if others or not free or "use" in free:
                raise InputError(
                    "tuning takes one block of one algorithm, with lists of choices or ranges "
                    "such as population = { low = 10, high = 200 }."
                )
        return cls(label, {key: options[key] for key in options if key not in free}, free)

    def check(self, file: RunFile, instances: Instances) -> None:
        """Each choice, and each end of a range, must do beside some choice of the others."""
        ends = {k: v if isinstance(v, list) else [v.low, v.high] for k, v in self.free.items()}
        choices = {key: value for key, value in self.free.items() if isinstance(value, list)}
        for source, problem in instances:
            budget = file.budget_for(problem)
            for block in ({key: values} | choices for key, values in ends.items()):
                with file.at(f"[algorithms.{self.label}] on {source.label}", self.label):
                    points(problem, budget, self.label, self.fixed | block, file.folder)

    def typed(self, file: RunFile, problem: Problem) -> "Space":
        """With each range in its option's own type, so that a rate from 0 to 1 is not 0 or 1."""
        choices = {key: value for key, value in self.free.items() if isinstance(value, list)}
        free = dict(self.free)
        budget = file.budget_for(problem)
        for key, values in self.free.items():
            if isinstance(values, Range):
                block = self.fixed | choices | {key: [values.low, values.high]}
                ends = [
                    resolved
                    for point in points(problem, budget, self.label, block, file.folder)
                    if key in point.options
                    for resolved in point.configuration.values_of(key)
                ]
                kind = int if all(isinstance(end, int) for end in ends) else float
                free[key] = Range(low=kind(values.low), high=kind(values.high), log=values.log)
        return replace(self, free=free)

    def draw(self, trial: Any) -> dict[str, Any]:
        drawn = {}
        for key, values in self.free.items():
            if isinstance(values, list):
                drawn[key] = values[trial.suggest_categorical(key, range(len(values)))]
            elif isinstance(values.low, int) and isinstance(values.high, int):
                drawn[key] = trial.suggest_int(key, **dict(values))
            else:
                value = float(f"{trial.suggest_float(key, **dict(values)):.4g}")
                drawn[key] = min(max(value, values.low), values.high)
        return drawn


def tune(
    run_file: Place,
    out: Place | None = None,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    quick: bool = False,
) -> dict[str, Any]:
    """Tune the options that a run file gives ranges or choices for, with Optuna.

    Args:
        run_file: The path of a TOML run file, or "example:NAME".
        out: The experiment's folder. By default, results/ and the run file's name.
        workers: How many runs to do at once, each in a process of its own.
        scheduler: The address of a Dask scheduler, to do the runs there.
        quick: Whether to use the run file's [quick] settings.

    Returns:
        The winning block of options.

    Raises:
        InputError: The run file or an instance has a fault, or the scheduler does not answer.
    """
    file = RunFile.read(run_file, quick)
    with watcher_for_python() as watcher:
        return tune_file(file, output_folder(file, out), workers, scheduler, watcher)[0]


def tune_file(
    file: RunFile, folder: Path, workers: int, scheduler: str | None, watcher: Watcher
) -> tuple[dict[str, Any], Findings]:
    """Tune on some instances, and compare the winner with the defaults on the others."""
    optuna = extra("optuna", "tune")
    space = Space.of(file)
    learning, judging = _split(file)
    space.check(file, learning + judging)
    space = space.typed(file, learning[0][1])
    plan_runs(file, judging, {space.label: space.fixed}, lenient=True)
    warn_of_too_few(f"the judging of {file.name}", len(judging), 2)
    ignored = _ignored_keys(file)
    for message in ignored:
        warn(message)
    with running(folder, workers, scheduler, watcher) as runner:
        runs = ((file.keys.tune.trials + 1) * len(learning) + 2 * len(judging)) * len(file.seeds)
        longest = max(file.budget_for(one).seconds or math.inf for _, one in learning + judging)
        watcher.say(
            f"{file.name}: {counted(file.keys.tune.trials, 'trial')} on "
            f"{counted(len(learning), 'instance')}, judged on {len(judging)} more. "
            f"Up to {runs:,} runs, {runner.forecast([longest] * runs)}. A trial's gap is "
            "measured against the defaults on the tuning instances, so below 0 is better."
        )
        trials = _search(optuna, file, space, _Measure(file, runner, learning), watcher)
        write_csv_files({folder / "trials.csv": grid(trials)})
        best = min(trials, key=lambda trial: trial["gap"])
        drawn = {key: best[key] for key in space.free}
        problem = learning[0][1]
        budget = file.budget_for(problem)
        fitting = points(problem, budget, "", space.fixed | _single(drawn), file.folder, True)
        winner = {k: v for k, v in (space.fixed | drawn).items() if k in fitting[0].options}
        write_text(folder / "tuned.toml", as_block(f"{space.label}-tuned", winner))
        blocks = {"tuned": _single(winner), "defaults": space.fixed}
        plan = plan_runs(file, judging, blocks, lenient=True)
        warn_of_unknown_values(file, plan.layout)
        plan.layout.warnings += ignored
        return winner, carry_out(runner, file, plan)


def _ignored_keys(file: RunFile) -> list[str]:
    """Return a warning for each key that only `run` heeds."""
    keys = file.keys
    given = {"control": keys.control, "design": keys.design != "full", "[study]": keys.study}
    return [f"tuning ignores {key}, which is for `crossdock run`." for key in given if given[key]]


def as_block(label: str, options: dict[str, Any]) -> str:
    def key(name: str) -> str:
        return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else json.dumps(name)

    lines = (
        f"{key(k)} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in _single(options).items()
    )
    return f"[algorithms.{key(label)}]\n" + "".join(lines)


def _single(options: dict[str, Any]) -> dict[str, Any]:
    """A value that is a list, such as weights, is wrapped so that it is not taken for a grid."""
    return {key: [value] if isinstance(value, list) else value for key, value in options.items()}


def _split(file: RunFile) -> tuple[Instances, Instances]:
    """Those to tune on, and those to judge on: `judge_on`, or else every second one."""
    instances = list(file.instances())
    patterns = file.keys.tune.judge_on
    judging = list(file.instances(patterns)) if patterns else instances[1::2]
    held_out = {source.digest for source, _ in judging}
    learning = [pair for pair in instances if pair[0].digest not in held_out]
    if not (learning and judging):
        raise InputError(
            f"{file.path}: tuning needs instances to tune on, and others to judge on. "
            "Give two or more, or set judge_on under [tune]."
        )
    return learning, judging


class _Measure:
    """The mean gap of a block to the first one that found a plan, which the defaults try first."""

    def __init__(self, file: RunFile, runner: Runner, instances: Instances) -> None:
        self._file = file
        self._runner = runner
        self._instances = instances
        self._yardsticks: dict[str, Reference] = {}

    def plan(self, label: str, block: dict[str, Any]) -> Plan:
        return plan_runs(self._file, self._instances, {label: block}, lenient=True)

    def __call__(self, plan: Plan) -> float:
        summaries = self._runner.stored(plan)
        gaps = []
        self._runner.complete(plan, summaries, quiet=True)
        for entry in plan.layout.instances:
            runs = [summaries[key]["points"] for key in entry.keys[0]]
            if entry.digest not in self._yardsticks and any(runs):
                self._yardsticks[entry.digest] = Reference.of(runs)
            gaps += [self._yardsticks[entry.digest].gap(run) if run else NO_PLAN for run in runs]
        return float(np.mean(gaps))


def _search(optuna: Any, file: RunFile, space: Space, measure: _Measure, watcher: Watcher) -> Rows:
    count = file.keys.tune.trials
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    sampler = optuna.samplers.TPESampler(seed=file.keys.tune.seed)
    study = optuna.create_study(sampler=sampler)
    optuna.logging.set_verbosity(verbosity)
    defaults = measure(measure.plan(space.label, space.fixed))
    trials = []
    for number in range(1, count + 1):
        trial = study.ask()
        drawn = space.draw(trial)
        try:
            plan = measure.plan(space.label, space.fixed | _single(drawn))
        except InputError as refusal:  # values that do alone, and not together
            watcher.say(f"Trial {number} is refused: {refusal}")
            gap = 2 * NO_PLAN
        else:
            gap = measure(plan)
        study.tell(trial, gap)
        trials.append({"trial": number, "gap": gap - defaults, **drawn})
        best = min(trial["gap"] for trial in trials)
        watcher.progress(
            number / count, f"{number} of {count} trials, best gap {best:+.3g}% to the defaults"
        )
    return trials
