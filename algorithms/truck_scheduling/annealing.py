"""Annealing on one trade between the objectives, catching each schedule that the front lacks."""

import math
from typing import NamedTuple

import numpy as np

from ...evaluators import Gate
from ...evaluators.fronts import nondominated
from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper, lean
from ...problems.kernels.random_numbers import Dice, new_dice, uniform
from ...problems.truck_scheduling import TruckScheduling
from .moves import Reach, propose
from .state import Timetable, keep, retime, undo

MOVES_IN_A_STINT = 50_000
STEPS_IN_A_COOLING = 30
FEWEST_CELLS, MOST_CELLS, TRUCKS_IN_A_NET = 256, 4096, 100_000
HOLD_SHARE = 0.4
SERVICE, STORAGE, IS_NEW = range(3)
DOOR, TURN, HOLD = range(3)


class Aim(NamedTuple):
    """Service, plus `price` for each pallet-minute in storage, plus more for each above `cap`."""

    price: float
    cap: float = math.inf


class Net(NamedTuple):
    """Cells of equal width in service, each with its least storage. The last has the best aim."""

    lowest: float
    width: float
    points: Floats
    schedules: Floats


@helper
def _score(aim: Aim, service: float, storage: float) -> float:
    return service + aim.price * (storage + 3 * max(storage - aim.cap, 0.0))


@helper
def _catch(net: Net, cell: int, table: Timetable) -> None:
    net.points[cell, SERVICE] = table.totals[0].service
    net.points[cell, STORAGE] = table.totals[0].storage
    net.points[cell, IS_NEW] = 1
    for number in range(np.uint64(table.size)):
        truck = table.trucks[number]
        net.schedules[cell, DOOR, number] = truck.door
        net.schedules[cell, TURN, number] = truck.start + truck.end
        net.schedules[cell, HOLD, number] = (
            truck.start - truck.arrival if truck.due >= truck.end else 0.0
        )


@lean
def anneal(
    table: Timetable, reach: Reach, net: Net, aim: Aim, temperature: float, moves: int, dice: Dice
) -> None:
    totals, last = table.totals[0], len(net.points) - 1
    record = _score(aim, net.points[last, SERVICE], net.points[last, STORAGE])
    for _ in range(moves):
        service, storage = totals.service, totals.storage
        propose(table, reach, dice)
        retime(table)
        score = _score(aim, totals.service, totals.storage)
        cell = min(max(int((totals.service - net.lowest) / net.width + 0.5), 0), last - 1)
        is_record = score < record - 1e-9
        if is_record or totals.storage < net.points[cell, STORAGE] - 1e-9:
            _catch(net, last if is_record else cell, table)
            record = min(record, score)
        worse = score - _score(aim, service, storage)
        if worse <= 0 or (
            worse < 12 * temperature and uniform(dice) < math.exp(-worse / temperature)
        ):
            keep(table)
        else:
            undo(table, service, storage)


class Annealer:
    def __init__(self, problem: TruckScheduling, gate: Gate, rng: np.random.Generator) -> None:
        self.problem, self.gate, self.rng, self.dice = problem, gate, rng, new_dice(rng)
        yard, doors = problem.yard, len(problem.day.doors)
        is_inbound = np.arange(doors) < yard.inbound_doors
        across = is_inbound[:, None] != is_inbound
        nearest = np.where(across, yard.travel, np.inf).argsort(kind="stable")
        trips = yard.pallets.sum() * (yard.across.mean() if yard.across.size else 0)
        stride = float(yard.at_the_door.sum() + 2 * trips) / len(yard.arrival) or 1.0
        tick = float(problem.day.tick)
        self.reach = Reach(nearest, across.sum(axis=1), yard.inbound_doors, tick, stride, 0.0)
        cells = min(max(TRUCKS_IN_A_NET // len(yard.arrival), FEWEST_CELLS), MOST_CELLS)
        self._schedules = np.empty((cells + 1, 3, len(yard.arrival)))

    def cool(
        self,
        genes: Ints,
        aim: Aim,
        holds: bool,
        heat: tuple[float, float],
        moves: int,
        share: float,
    ) -> None:
        """Cool over so many moves, or over that share of the budget if it comes sooner."""
        gate, (hot, cold) = self.gate, heat
        point = self.problem.costs(genes[None]).objectives[0]
        table = Timetable.of(self.problem.yard, *self.problem.times(genes), point)
        reach, net = self.reach._replace(hold_share=HOLD_SHARE * holds), self._cast(point)
        began, done, cooled = gate.meter.progress, 0, 0.0
        stint = min(moves, share * (gate.meter.budget.evaluations or math.inf)) / STEPS_IN_A_COOLING
        try:
            while cooled < 1:
                granted = gate.meter.charge(
                    math.ceil(min(stint, MOVES_IN_A_STINT, 2000 + done / 8))
                )
                anneal(table, reach, net, aim, hot * (cold / hot) ** cooled, granted, self.dice)
                done += granted
                cooled = max(done / moves, (gate.meter.progress - began) / share)
        finally:
            self._haul(net)

    def _cast(self, point: Floats) -> Net:
        """A cell starts at the storage that the front already has at its service."""
        assert self.gate.incumbent.front is not None
        front, tick, cells = (
            self.gate.incumbent.front.points,
            self.reach.tick,
            len(self._schedules) - 1,
        )
        lowest = front[0, 0] - tick * math.ceil(0.02 * front[0, 0] / tick)
        width = tick * math.ceil((1.2 * front[-1, 0] - lowest) / cells / tick + 1e-9)
        left = front[:, 0].searchsorted(lowest + width * np.arange(cells) + 1e-9) - 1
        points = np.zeros((cells + 1, 3))
        points[:-1, STORAGE], points[-1, :2] = np.where(left < 0, np.inf, front[left, 1]), point
        return Net(float(lowest), float(width), points, self._schedules)

    def _haul(self, net: Net) -> None:
        cells = np.flatnonzero(net.points[:, IS_NEW])
        if len(cells):
            cells = cells[nondominated(net.points[cells, :2])]
            genomes = np.array([self.problem.genes(*net.schedules[cell]) for cell in cells])
            self.gate.incumbent.cost_and_add(genomes)
