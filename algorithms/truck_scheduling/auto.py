"""The default search: anneal along the front from end to end, and then wherever chance leads."""

import math

import numpy as np

from ...evaluators.fronts import Archive
from ...problems.truck_scheduling import TruckScheduling
from ..core.workers import work_in_threads
from ..framework.algorithm import Algorithm
from ..framework.search import Search
from ..general.exhaustive import prove_if_small
from .annealing import Aim, Annealer
from .cp_sat.algorithm import ScheduleCpSat

# The price of storing an inbound truck's whole load for a minute, in minutes of service.
LEAST_PRICE, LOW_PRICE, HIGH_PRICE, MOST_PRICE = 1e-4, 0.3, 20.0, 200.0
FIRST_PRICES = (LEAST_PRICE, *np.geomspace(LOW_PRICE, HIGH_PRICE, 6), MOST_PRICE)
FIRST_SHARE, LATER_SHARE = 0.05, 0.02
# In typical handling times: at no price, and the rise with each unit of price.
HOT, COLD = (0.25, 0.1), (0.025, 0.005)
# How far a later cooling is warmed, between cold (0) and hot (1).
WARMTH = (0.3, 1.2)
# A small day has time for many coolings, and some must melt it whole to find another door plan.
SMALL_DAY, SMALL_DAY_WARMTH = 20, (0.3, 2.2)
MOVES_FOR_EACH_PAIR = 500
COOLINGS_BEFORE_PROOF = 40


class ScheduleAuto(Algorithm[TruckScheduling]):
    """Compiled annealing over doors, order and holds, along the whole front. Proves small days."""

    name = "auto"
    several_objectives = True

    prove: bool = True
    """On a small day, give CP-SAT part of the budget to prove the front."""

    def run(self, search: Search[TruckScheduling]) -> None:
        problem, gate = search.problem, search.gate
        search.evaluate(problem.first_genomes(1, search.rng))
        if self.prove and prove_if_small(search):
            return
        annealers = [Annealer(problem, gate, rng) for rng in search.rng.spawn(search.workers)]
        if self.prove and ScheduleCpSat.may_prove(problem):
            for _ in range(COOLINGS_BEFORE_PROOF):
                _cool_somewhere(annealers[0], 0.25 / COOLINGS_BEFORE_PROOF)
            ScheduleCpSat().try_to_prove(search)
        # Workers go along the front side by side, so each has longer for its own prices.
        together = min(search.workers, len(FIRST_PRICES))

        def work(worker: int) -> None:
            for price in FIRST_PRICES[worker % together :: together]:
                share = FIRST_SHARE * together * (2 if price == LEAST_PRICE else 1)
                _cool(annealers[worker], price, 1.0, share)
            while True:
                _cool_somewhere(annealers[worker], LATER_SHARE * together)

        work_in_threads(search, work)


def _cool_somewhere(annealer: Annealer, share: float) -> None:
    rng = annealer.rng
    inner = LOW_PRICE * (HIGH_PRICE / LOW_PRICE) ** rng.uniform(-0.2, 1.1)
    price = rng.choice([LEAST_PRICE, inner, MOST_PRICE], p=[0.15, 0.78, 0.07])
    capped = LEAST_PRICE < price < MOST_PRICE and rng.random() < 0.4
    warmth = SMALL_DAY_WARMTH if len(annealer.problem.yard.arrival) <= SMALL_DAY else WARMTH
    _cool(annealer, price, rng.uniform(*warmth), share, capped)


def _cool(
    annealer: Annealer, price: float, warmth: float, share: float, capped: bool = False
) -> None:
    """Warm the front's best schedule for this price, and cool it again."""
    problem, gate, yard = annealer.problem, annealer.gate, annealer.problem.yard
    front = gate.incumbent.front
    assert isinstance(front, Archive)
    genomes, points = front.members
    aim = Aim(float(price * max(yard.inbound, 1) / (yard.pallets.sum() or 1)))
    row = int((points @ [1, aim.price]).argmin())
    if capped and len(points) > 1:
        # No price reaches a hollow of the front. Aim into a gap, the wider the likelier.
        gaps = -np.diff(points, axis=0).prod(axis=1)
        row = int(annealer.rng.choice(len(gaps), p=gaps / gaps.sum()))
        service, storage = points[row + 1] - points[row]
        aim = Aim(
            float(-service / storage / 2), float(points[row, 1] + storage * annealer.rng.random())
        )
        price = aim.price * yard.pallets.sum() / yard.inbound
    hot, cold = (annealer.reach.stride * (base + rise * price) for base, rise in (HOT, COLD))
    heat = cold * (hot / cold) ** warmth, cold
    holds = problem.day.holding and price > LEAST_PRICE
    moves = math.ceil(MOVES_FOR_EACH_PAIR * len(yard.arrival) ** 2)
    annealer.cool(
        genomes[row], aim, holds, heat, moves, min(share, max(1 - gate.meter.progress, 1e-3))
    )
