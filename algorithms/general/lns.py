"""Large neighbourhood search on a user's problem, which says how to put items back."""

import numpy as np

from ...problems import INFEASIBLE, InputError, Ints, Problem
from ...problems.kernels.compiling import nonallocating
from ...problems.kernels.random_numbers import RandomState, new_random_state
from ...problems.registry import describe_fault
from ..core import TemperatureRange
from ..core.lns import Lns
from ..core.ruins import NONE, RuinOperators, Ruins, RuinState, draw_ruin
from ..framework.algorithm import OperatorChoice
from ..framework.search import Search
from .trajectory.annealing import share_cooled
from .trajectory.current import first_genome

FITTING_STEPS, COOLING_RANGE = 30, 100
"""It only descends until so many steps have been worse. Their rises set the temperature."""


class GeneralLns(Lns):
    """Ruin and recreate under annealing, with the problem's own `groups` and `reinsert`."""

    ruin: OperatorChoice = "random"

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return type(problem).reinsert is not Problem.reinsert

    def run(self, search: Search) -> None:
        problem, rng, genes = search.problem, search.rng, first_genome(search, repair=True)
        score, groups = search.evaluate(genes).scores[0], _groups(problem, genes)
        count = sum(map(len, groups))
        operators = RuinOperators(search, rng, count, max(count, len(groups), len(genes)))
        ruins, random_state = operators.for_kernel, new_random_state(rng)
        rises: list[float] = []
        _show(ruins.plan, groups)
        while True:
            chosen, named = _draw(ruins, random_state)
            operators.settle()
            child = _recreated(search, genes, rng.permutation(ruins.items[:named]))
            rise = (new_score := search.evaluate(child).scores[0]) - score
            ruins.entries["improved"][chosen] += rise < 0
            temperature = 0.0
            if len(rises) < FITTING_STEPS:
                rises += [rise] * bool(0 < rise < INFEASIBLE / 1e9)
            else:
                hot = float(np.median(rises)) / 4
                temperature = TemperatureRange(hot, hot / COOLING_RANGE).at(
                    1 - share_cooled(search.meter)
                )
            if rise <= temperature * rng.standard_exponential():
                genes, score = child, new_score
                _show(ruins.plan, _groups(problem, genes, count))


@nonallocating
def _draw(ruins: Ruins, random_state: RandomState) -> tuple[int, int]:
    """`draw_ruin`, for Python."""
    return draw_ruin(ruins, random_state)


def _recreated(search: Search, genes: Ints, items: Ints) -> Ints:
    problem = search.problem
    try:
        child = problem.reinsert(genes.copy(), items, search.rng) if len(items) else genes
        return problem.genome.require(child)[0]
    except Exception as error:
        raise InputError(f"`reinsert` of {problem.name} failed: {describe_fault(error)}") from error


def _groups(problem: Problem, genes: Ints, count: int | None = None) -> list[list[int]]:
    try:
        groups = [list(group) for group in problem.groups(genes)]
    except NotImplementedError:
        raise InputError(f"lns needs {problem.name} to have a `groups` method too.") from None
    items = sorted(item for group in groups for item in group)
    if not items or items != list(range(count or len(items))):
        raise InputError(f"`groups` of {problem.name} must hold each item once, numbered from 0.")
    return groups


def _show(plan: RuinState, groups: list[list[int]]) -> None:
    plan.size[:] = 0
    for number, items in enumerate(
        filter(None, groups) if len(groups) > len(plan.size) else groups
    ):
        if items:
            plan.group[items], plan.position[items], plan.size[number] = (
                number,
                range(len(items)),
                len(items),
            )
            plan.before[items], plan.after[items] = [NONE, *items[:-1]], [*items[1:], NONE]
