"""What `solve` and `evaluate` return, and its JSON form."""

import dataclasses
import functools
import platform
from dataclasses import dataclass, field
from importlib import metadata
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Literal

from pydantic import TypeAdapter, ValidationError

from ...problems import InputError, Problem, Solution
from ...problems.solution import Rows
from ...tables.files.json_file import parse_json
from ...tables.files.text import read_text
from .picking import choose, read_wishes

FORMAT = 1
PACKAGES = ("crossdock", "numpy", "numba", "scipy", "moocore", "pymoo", "deap", "ortools", "pyvrp")
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result:
    problem: str
    status: Status
    algorithm: str | None = None
    seed: int | None = None
    seconds: float = 0.0
    evaluations: int = 0
    solutions: list[Solution] = field(default_factory=list)
    """A front is in order of its first objective."""
    chosen: int = 0
    """The index of the recommended solution."""
    hypervolume: float | None = None
    reference_point: list[float] | None = None
    baseline: dict[str, Any] | None = None
    """The `name` and `objectives` of the plan that would be followed with no search."""
    bound: float | None = None
    """No plan costs less."""
    stopped: str | None = None
    notes: list[str] = field(default_factory=list)
    """Why there is no plan, or what was decided before the search."""
    instance: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    budget: dict[str, Any] = field(default_factory=dict)
    workers: int = 1
    operators: Rows = field(default_factory=list)
    """How often each was tried, and how often its child beat the parents."""
    history: Rows = field(default_factory=list)
    """The best cost or the front so far, against seconds and evaluations."""
    versions: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    """What was assumed or ignored in reading the instance and any plan."""
    _model: ClassVar[Problem | None] = None

    @property
    def best(self) -> Solution | None:
        return self.solutions[self.chosen] if self.solutions else None

    @property
    def gap(self) -> float | None:
        """How far the best plan may be from optimal, as a share of its cost."""
        if self.bound is None or self.best is None or not self.best.objectives:
            return None
        cost = next(iter(self.best.objectives.values()))
        return (cost - self.bound) / abs(cost) if cost else 0.0

    def pick(self, **wishes: Any) -> "Result":
        """This front with another plan chosen: by `weights`, by `number`, or by caps on objectives.

        `pick(storage_time=500)` is the best plan whose storage_time is 500 at most.
        """
        if self.best is None:
            raise InputError("there is nothing to pick from, as this result holds no plan.")
        chosen = choose(
            self.solutions, read_wishes(list(self.best.objectives), wishes), self.baseline
        )
        return dataclasses.replace(self, chosen=chosen).about(self._model)

    def about(self, problem: Problem | None) -> "Result":
        """Remember the problem, which a picture needs and a stored result does not hold."""
        object.__setattr__(self, "_model", problem)
        return self

    def as_data(self) -> dict[str, Any]:
        stored = {f.name: getattr(self, f.name) for f in dataclasses.fields(self)}
        return {"format": FORMAT, **stored, "solutions": [vars(s) for s in self.solutions]}

    def write(self, target: str | PathLike[str]) -> None:
        """Write .json, .xlsx, .html, .png, .svg, or a folder of CSV files, by the ending."""
        from .files import write_result

        write_result(self, self._model, Path(target))


def read_result(source: str | PathLike[str]) -> Result:
    """Read a result that was written as JSON."""
    data = parse_json(read_text(Path(source)), str(source))
    if not isinstance(data, dict) or not isinstance(data.get("format"), int):
        raise InputError(f"{source}: this is not a result, as it has no format number.")
    if data["format"] > FORMAT:
        raise InputError(f"{source}: format {data['format']} is too new. Upgrade crossdock.")
    try:
        result = TypeAdapter(Result).validate_python(data)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        raise InputError(f"{source}: {place} is damaged. {fault['msg']}.") from None
    if not 0 <= result.chosen < max(len(result.solutions), 1):
        raise InputError(f"{source}: chosen is damaged. There is no such solution.")
    return result


def versions() -> dict[str, str]:
    """Of Python, of crossdock, and of the libraries that can decide a result."""
    return {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}


version = functools.cache(metadata.version)
