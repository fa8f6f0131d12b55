"""The scenarios that some changes make, and which of them are neighbours."""

import copy
import itertools
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...problems import InputError, Problem
from ...problems.instances import as_data, rebuilt
from ...problems.terms.problem import terms_of, without_terms
from ...tables.errors import InputWarning, recorded_warnings
from ...tables.limits import Limit
from ..results.result import Result
from .changes import Data, Removal, Variation, removal_of, variation_of

SCENARIOS = Limit(500, "scenarios", "Give fewer values.")
BASE = "as it is"


@dataclass
class Scenario:
    """One changed instance, and the best that is known of it so far."""

    name: str
    place: tuple[int, ...]
    """Where it stands among the values of each change. Neighbours differ by one step."""
    shown: dict[str, Any] = field(default_factory=dict)
    """Its cells in the columns of the changes."""
    problem: Problem | None = None
    reason: str = ""
    """Why it has no `problem`."""
    removed: dict[str, set[Any]] = field(default_factory=dict)
    result: Result | None = None

    def steps_from(self, other: "Scenario") -> int:
        return sum(abs(own - its) for own, its in zip(self.place, other.place, strict=True))


class _Option(NamedTuple):
    """One value of a change. With no `change`, it leaves the instance as it is."""

    change: Variation | Removal | None = None
    value: Any = None


def scenarios_of(
    problem: Problem, vary: Mapping[str, Any], without: Sequence[str], together: bool
) -> list[Scenario]:
    """Return the instance as it is, and then the others. A wrong name or value raises here."""
    if not hasattr(problem, "instance"):
        raise InputError(f"{problem.name} was made in code, and has no tables to change.")
    if not (vary or without):
        raise InputError("say what to change, as in --vary forklifts=4,5,6 or --without doors.D7.")
    plain = without_terms(problem)
    data = as_data(plain, with_own_columns=True)
    variations = [variation_of(plain, data, name, values) for name, values in vary.items()]
    axes = [_in_order(variation, data) for variation in variations]
    axes += [[_Option(), _Option(removal_of(plain, data, text))] for text in without]
    origin = tuple(axis.index(_Option()) for axis in axes)
    SCENARIOS.check(math.prod(map(len, axes)) if together else sum(map(len, axes)), "what-if")
    if together:
        places = list(itertools.product(*(range(len(axis)) for axis in axes)))
    else:
        places = [
            (*origin[:number], step, *origin[number + 1 :])
            for number, axis in enumerate(axes)
            for step in range(len(axis))
        ]
    usual = _built(problem, data, [])[1]
    as_it_is = {variation.name: variation.shown(data) for variation in variations}
    as_it_is |= {"without": None} if without else {}
    scenarios = [Scenario(BASE, origin, as_it_is, problem)]
    for place in (place for place in places if place != origin):
        scenario = Scenario("", place, dict(as_it_is))
        options = [axis[step] for axis, step in zip(axes, place, strict=True)]
        changed = _apply(options, scenario, copy.deepcopy(data))
        try:
            scenario.problem = _built(problem, changed, usual)[0]
        except InputError as error:
            scenario.reason = str(error).split("\n")[0]
        scenarios.append(scenario)
    return scenarios


def _in_order(variation: Variation, data: Data) -> list[_Option]:
    """Return the values from least to most, with the instance's own among them."""

    def level(option: _Option) -> float:
        key = variation.table or "settings"
        changed = data | {key: copy.deepcopy(data[key])}
        if option.change:
            variation.apply(changed, option.value)
        return variation.level(changed)

    return sorted([_Option(), *(_Option(variation, v) for v in variation.values)], key=level)


def _apply(options: list[_Option], scenario: Scenario, data: Data) -> Data:
    """Change the data, and name the scenario after that. Rows go last, as cells are numbered."""
    names = []
    removals = [change for change, _ in options if isinstance(change, Removal)]
    dropped = [(s, data[s.name].index(row)) for removal in removals for s, row in removal.rows]
    for change, value in options:
        if isinstance(change, Variation):
            change.apply(data, value)
            shown = change.shown(data)
            scenario.shown[change.name] = value if shown is None else shown
            names.append(f"{change.name}={value}")
    if removals:
        rows = [(schema, data[schema.name][number]) for schema, number in dropped]
        removal = Removal(", ".join(one.name for one in removals), removals[0].schemas, rows)
        removal.apply(data)
        scenario.shown["without"] = removal.name
        scenario.removed = removal.names
        names.append(f"without {removal.name}")
    scenario.name = ", ".join(names)
    return data


def _built(problem: Problem, data: Data, usual: list[str]) -> tuple[Problem, list[str]]:
    """Return the changed problem, with the warnings that are not `usual` as its own."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        with recorded_warnings() as said:
            changed = rebuilt(without_terms(problem), data)
            doubts = list(changed.input_warnings())
        if terms := terms_of(problem):
            changed = changed.with_terms(*terms)
    changed.instance.warnings[:] = [one for one in (*said, *doubts) if one not in usual]
    return changed, changed.instance.warnings
