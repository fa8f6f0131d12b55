"""Routing for the least expected cost. What noise adds to each route is a term of the search.

- It begins with quick searches that have no term, but keep spare room and pad each leg.
- If time costs nothing, only the extra trips count. Their mean has a closed form (Dror, Laporte and
  Trudeau 1989). It is exact for Poisson demand, and takes a sum of normals that are cut at 0 as
  normal.
- Otherwise each changed route is driven through 32 scenarios, which form a Latin hypercube. The
  best plan is then reheated on 64 fresh ones, and on 256.
- With suppliers, the time by which the pickups are back is fixed for each search. It tries that of
  the best plan so far and a sooner one, and simulates whole plans to choose.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...evaluators import Budget, Gate, Stop
from ...evaluators.exact import Exact
from ...evaluators.meter import StageMeter
from ...problems import INFEASIBLE, Costs, Ints, Problem
from ...problems.network.durations import soonest_end
from ...problems.routing import Routing
from ...problems.routing.limits import Handover, lone_trips
from ...problems.routing.noise.draws import stratified
from ...problems.routing.noise.simulator import simulate
from ...problems.routing.noise.terms import (
    ClosedForm,
    SampleAverage,
    extra_trips,
    has_closed_form,
    in_both_directions,
    in_scenarios,
)
from ...problems.terms.problem import terms_of, without_terms
from ..framework.algorithm import Algorithm
from ..framework.configuration import configure
from ..framework.search import Search
from ..framework.stages import run_stage
from .dock_sets import dock_sets_of

Race = Callable[[Search[Routing]], None]

BUFFERS = ((1.0, 0.0), (1.5, 0.4))
"""A search with no term is many times as fast, and with such buffers it gives a good start. They
are in standard deviations, of a full load and of a leg's time.
"""
BUFFERED_SHARE = 0.12
CLOSED_FORM_HEAT = 0.55
FIRST_SCENARIOS = 32
FIRST_HEAT = 0.65
FIRST_SHARE = 0.5
LATER_STAGES = ((64, 0.45, 0.6), (256, 0.25, 1.0))
"""For each: its fresh scenarios, the heat for the best plan, and its share of what is left."""
JUDGING = 500
"""The replications of each whole plan, in choosing between those of several searches."""
STEPS_WITHOUT_AN_END = 2000
"""The steps of a stage for each site, if the budget has no end to take a share of."""


def search_under_noise(search: Search[Routing], race: Race, polish: Callable[..., None]) -> None:
    """`race` is the whole search with no noise, and `polish` reheats its start to a `heat`."""
    problem: Routing = without_terms(search.problem)
    is_closed = has_closed_form(problem.world)
    plans = list(search.incumbent.found[0])
    for spare, padding in BUFFERS:
        padding *= problem.noise.travel_cv * (not is_closed)
        buffered = problem.without_noise(padding=padding, spare=spare)
        plans += _stage(search, buffered, [], BUFFERED_SHARE, race)
    # Only the race chooses docks, or finds a plan where the buffers left none.
    needs_race = dock_sets_of(problem).has_choice or not search.incumbent.is_feasible
    heat = CLOSED_FORM_HEAT if is_closed else FIRST_HEAT
    run = race if needs_race else partial(polish, heat=heat)
    if is_closed:
        _with_the_closed_form(search, plans, run)
        return

    _keep_the_best(search, plans)
    # When the pickups are back sets every route's times, which no term of one route can see. So
    # each search fixes that, as in the best plan or sooner.
    shifts = (0.0, 0.5) if problem.arrays.suppliers else (0.0,)
    for sooner in shifts:
        sampled = _in_fresh_scenarios(search, FIRST_SCENARIOS, sooner)
        plans += _stage(search, sampled, [in_scenarios], FIRST_SHARE / len(shifts), run)
    _keep_the_best(search, plans)
    while True:
        for count, heat, share in LATER_STAGES:
            sampled = _in_fresh_scenarios(search, count)
            _stage(search, sampled, [in_scenarios], share, partial(polish, heat=heat))


def _with_the_closed_form(search: Search[Routing], plans: list[Ints], run: Race) -> None:
    problem: Routing = without_terms(search.problem)
    data = problem.arrays
    has_direction = problem.day or data.has_windows or terms_of(search.problem)
    form = ClosedForm.of(problem.world)._replace(may_turn=data.is_symmetric and not has_direction)

    def turned(genes: Ints) -> Ints:
        routes = problem.routes(genes)
        for dock, vehicle, sites, _ in routes:
            stops = np.array(sites), np.zeros(len(sites), np.int64)
            home = data.sites + dock
            forward, backward = in_both_directions(form, data.cost, *stops, home, vehicle)
            if backward < forward:
                sites.reverse()
        return problem.genes(routes)

    def from_the_best(inner: Search[Routing]) -> None:
        if plans:
            inner = replace(inner, start=plans[inner.evaluate(np.array(plans)).scores.argmin()])
        run(inner)

    _stage(search, problem.without_noise(form), [extra_trips], 1.0, from_the_best, turned)


def _keep_the_best(search: Search[Routing], plans: list[Ints]) -> None:
    """Simulate whole plans on the same fresh scenarios, and make the best the incumbent."""
    problem = search.problem
    genomes = np.array([genes for genes in plans if problem.violations(genes[None]) <= 0])
    wanted = min(len(genomes) * JUDGING, search.meter.evaluations_left // 10)
    if len(genomes) > 1 and (count := search.meter.charge(wanted) // len(genomes)):
        seeds = np.tile(search.rng.integers(2**64, size=count, dtype=np.uint64), len(genomes))
        costs = problem.sample(genomes.repeat(count, axis=0), seeds).reshape(len(genomes), count)
        means = costs.mean(axis=1, keepdims=True)
        search.incumbent.replace(genomes, Costs(means, np.zeros(len(genomes))))


def _in_fresh_scenarios(search: Search[Routing], count: int, sooner: float = 0.0) -> Routing:
    """`sooner` moves the handover of the best plan by that share of the way to the soonest."""
    problem: Routing = without_terms(search.problem)
    world = problem.world
    data = world.data
    draws = stratified(world.noise, count, search.rng)
    handover = Handover.loosest(data)
    goods_ready = np.full((len(data.fixed_cost) + 1, count), -np.inf)
    if data.suppliers and (best := search.incumbent.best) and best.feasible:
        table = problem.timetable(best.genes)
        is_pickup = table.routes.vehicles[: len(table.leaves)] < data.fleet.pickups
        back = (table.leaves + table.durations)[is_pickup].max()
        alone = np.asarray(soonest_end(lone_trips(data, handover)))[: data.suppliers]
        shift = sooner * (back - alone.min(axis=1).max())
        handover = Handover.at(data, back - shift)
        goods_ready = simulate(world, table, draws.scenarios, False)[1] - shift
        # A dock that has no pickups yet would wait as long as the others do.
        is_idle = np.isinf(goods_ready[:-1, 0])
        goods_ready[:-1][is_idle] = goods_ready.max(axis=0)
    return problem.without_noise(SampleAverage(world, draws, handover, goods_ready))


def _stage(
    search: Search[Routing],
    variant: Routing,
    terms: list[Any],
    share: float,
    run: Race,
    finished: Callable[[Ints], Ints] = lambda genes: genes,
) -> list[Ints]:
    """Search a variant from the best plan so far. Its best, once `finished`, replaces that one.

    Return the new best plan, in a list that is empty if there is none.
    """
    search.meter.check()
    problem = variant.with_terms(*terms_of(search.problem), *terms)
    meter = StageMeter.sharing(search.meter, share)
    if not (search.meter.budget.has_end or terms == [extra_trips]):
        steps = Budget(evaluations=STEPS_WITHOUT_AN_END * variant.arrays.sites)
        meter = StageMeter.within(search.meter, steps)
    gate = Gate(problem, meter)
    gate.proof.holds = False

    def report(genes: Ints) -> None:
        _report(search, finished(genes), gate.incumbent.found[1].item())

    gate.incumbent.on_new_best = report
    start = search.incumbent.best.genes if search.incumbent.best else None
    inner = replace(search, problem=problem, gate=gate, evaluator=Exact(), start=start)
    with suppress(Stop):
        if start is not None:
            inner.evaluate(start)
        run(inner)
    return list(search.incumbent.found[0])


def _report(search: Search[Routing], genes: Ints, score: float) -> None:
    """Scores from different scenarios do not compare, so a new plan replaces the old."""
    if score < INFEASIBLE:
        search.incumbent.replace(genes[None], Costs(np.array([[score]]), np.zeros(1)))
    elif not search.incumbent.is_feasible:
        violation = np.maximum(search.problem.violations(genes[None]), 1e-9)
        search.incumbent.add(genes[None], Costs(np.zeros((1, 1)), violation))


class IgnoreNoise(Algorithm[Routing]):
    """The plan for a day on which nothing varies, to compare with. Its cost is then simulated."""

    name = "ignore-noise"

    planner: str = "auto"
    """The algorithm that makes the plan."""
    padding: Annotated[float, Field(ge=0, le=10)] = 0.0
    """The share that is added to the time of each leg, such as 0.2."""

    @classmethod
    def fits(cls, problem: Problem) -> bool:
        return super().fits(problem) and problem.noisy and len(problem.objectives) == 1

    @classmethod
    def prices_terms(cls, problem: Problem) -> bool:
        return True

    def check(self, problem: Routing, budget: Budget) -> None:
        variant = self._variant(problem)
        configure(variant, self.planner, {}).check(variant, budget)

    def run(self, search: Search[Routing]) -> None:
        variant = self._variant(search.problem)
        # A start has been simulated, and a plan must beat it on the same scenarios.
        has_start = search.start is not None

        def report(genes: Ints) -> None:
            if not has_start:
                _report(search, genes, float(variant.measure(genes).scores[0]))

        gate = run_stage(search, variant, self.planner, 0.8 if has_start else 1.0, report)
        if has_start and gate.incumbent.best:
            search.evaluate(np.array([search.start, gate.incumbent.best.genes]))
        search.meter.check()

    def _variant(self, problem: Routing) -> Routing:
        variant: Routing = without_terms(problem).without_noise(padding=self.padding)
        return variant.with_terms(*terms_of(problem)) if terms_of(problem) else variant
