"""Solving the scenarios, each from the plans of its neighbours."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...algorithms import configure
from ...evaluators import Budget, Progress, Validation
from ...evaluators.progress import Callback
from ...problems import InputError, Problem, Solution
from ...problems.options import whole_number
from ...problems.solution import Plan
from ..results.result import Result
from ..solving.environment import usable_cores
from ..solving.notebook import shown_in_a_notebook
from ..solving.solve import solve_configured
from ..solving.sources import ProblemSource, problem_from
from .design import Scenario, scenarios_of
from .result import WhatIf, figures_of


def what_if(
    problem: ProblemSource,
    vary: Mapping[str, Any] | None = None,
    *,
    without: str | Sequence[str] = (),
    together: bool = False,
    algorithm: Any = "auto",
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    callback: Callback | None = None,
    **options: Any,
) -> WhatIf:
    """Solve an instance as it is and under each of some changes. Ctrl-C keeps those that are done.

    Args:
        problem: A `Problem`, or anything that `read` takes.
        vary: The values to try for a setting such as "forklifts", a column such as "fleet.count",
            or a cell such as "fleet.van.count". A value may be relative: "x1.2", "+30" or "-10%".
        without: Rows to drop, such as "doors.D7". Each text makes one scenario.
        together: Whether to solve every combination of the changes, and not each by itself.
        algorithm: As for `solve`.
        seconds: The time for each scenario. With no limit given, it is 10 seconds.
        evaluations: The most evaluations for each scenario.
        seed: Decides every random choice.
        workers: How many threads each search may use. By default, one for each core.
        callback: As for `solve`, but `fraction` is the share of all the scenarios.
        **options: Those of the algorithm.

    Returns:
        The table of the scenarios, and the result of each.

    Raises:
        InputError: A change names nothing in the instance, or has a value that cannot be read.
    """
    problem = problem_from(problem)
    budget = Budget.of(seconds=seconds, evaluations=evaluations)
    dropped = [without] if isinstance(without, str) else without
    scenarios = scenarios_of(problem, vary or {}, dropped, together)
    configure(problem, algorithm, options).check(problem, budget)
    seed = whole_number("seed", seed, least=0)
    solver = _Solver(scenarios, algorithm, options, seed, usable_cores(workers))
    with shown_in_a_notebook(callback, problem.objectives[0]) as watching:
        try:
            is_whole = solver.solve_all(budget, watching or (lambda _: None))
        except KeyboardInterrupt:
            is_whole = False
    return WhatIf.of(scenarios, interrupted=not is_whole)


class _Solver:
    """Keeps in each scenario the best plan that any search has found for it."""

    def __init__(
        self,
        scenarios: list[Scenario],
        algorithm: Any,
        options: dict[str, Any],
        seed: int,
        workers: int,
    ) -> None:
        self.scenarios = sorted(scenarios, key=scenarios[0].steps_from)
        self.algorithm = algorithm
        self.options = options
        self.seed = seed
        self.workers = workers
        self.validation = Validation(seed, options.get("validation"), workers=workers)

    def solve_all(self, budget: Budget, callback: Callback) -> bool:
        """Return False if the user has stopped it.

        Each scenario has its whole budget at once. Two visits of half as long cool too fast.
        """
        count = len(self.scenarios)
        for turn, scenario in enumerate(self.scenarios):

            def watch(progress: Progress, done: int = turn) -> object:
                return callback(replace(progress, fraction=(done + progress.fraction) / count))

            if scenario.problem is None:
                continue
            stopped = self._solve(scenario, budget, watch)
            self._pass_on(scenario)
            if stopped in ("interrupted", "callback"):
                return False
        return True

    def _solve(self, scenario: Scenario, budget: Budget, watch: Callback) -> str | None:
        """Search from the best plan at hand, and return why the search ended."""
        problem = scenario.problem
        assert problem
        lenders = self._neighbours(scenario)
        known = [one for lender in lenders for one in self._borrowed(scenario, lender)]
        start = min(known, key=lambda one: _rank(problem, one), default=None)
        try:
            configuration = configure(problem, self.algorithm, self.options)
            result = solve_configured(
                problem, configuration, budget, self.seed, self.workers, start, watch
            )
        except InputError as error:
            if scenario is self.scenarios[0]:
                raise
            scenario.reason = str(error).split("\n")[0]
            return None
        scenario.result = replace(result, start=None, solutions=[], chosen=0)
        self._keep_best(scenario, [*known, *result.solutions])
        return result.stopped

    def _pass_on(self, scenario: Scenario) -> None:
        """Offer a scenario's plan to its solved neighbours, and theirs to theirs if it is taken."""
        for neighbour in self._neighbours(scenario):
            if neighbour.result and self._keep_best(neighbour, self._borrowed(neighbour, scenario)):
                self._pass_on(neighbour)

    def _neighbours(self, scenario: Scenario) -> Iterator[Scenario]:
        return (other for other in self.scenarios if other.steps_from(scenario) == 1)

    def _borrowed(self, scenario: Scenario, lender: Scenario) -> list[Solution]:
        """Return the lender's plan as it is and as mended for a scenario, if they are feasible."""
        problem = scenario.problem
        if not (problem and lender.result and lender.result.best):
            return []
        plans = [_without(lender.result.best.plan, scenario.removed)]
        with suppress(InputError):  # a user's problem need not take a plan to start from
            genomes = problem.genome.require([problem.encode(plans[0])])
            problem.repair(genomes)
            plans.append(problem.decode(genomes[0]))
        solutions = (self.validation.judge(problem, plan) for plan in plans)
        return [solution for solution in solutions if solution.feasible]

    def _keep_best(self, scenario: Scenario, solutions: list[Solution]) -> bool:
        """Make the best of these the scenario's one plan, unless it has as good a one already."""
        problem = scenario.problem
        result: Result | None = scenario.result
        assert problem
        assert result
        usable = [one for one in (*result.solutions, *solutions) if one.objectives]
        best = min(usable, key=lambda one: _rank(problem, one), default=None)
        is_new = best is not result.best
        if best and is_new:
            had_none = result.status not in ("optimal", "feasible")
            result = replace(result, status="feasible", notes=[]) if had_none else result
            result = replace(result, solutions=[best], history=[], hypervolume=None)
        scenario.result = result.about(problem)
        return is_new


def _rank(problem: Problem, solution: Solution) -> list[float]:
    """Rounding must not pass for a gain, or two scenarios could trade plans for ever."""
    return [float(f"{value:.10g}") for value in figures_of(problem, solution).values()]


def _without(plan: Plan, removed: Mapping[str, set[Any]]) -> Plan:
    """Return a plan without its rows that name a door, a dock or the like that is gone."""
    return {
        name: [r for r in rows if not any(r.get(kind) in gone for kind, gone in removed.items())]
        for name, rows in plan.items()
    }
