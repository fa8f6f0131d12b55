"""One worker's annealer: it cools a plan in short compiled stints, and reports to the gate."""

import math
from typing import NamedTuple

import numpy as np

from ...evaluators import Gate, Stop
from ...problems import Floats, Ints
from ...problems.door_assignment import DoorAssignment
from ...problems.door_assignment.cost import truck_doors
from ...problems.kernels.random_numbers import new_dice
from .moves import Heat
from .state import Wing, announce
from .sweeps import Pressure, Record, sweep
from .trucks import Fleet, update_fares

BOTH_SIDES = (0, 1)
NOISE_DRAWS = 4096
MOVES_IN_A_STINT = 2_000_000
STEPS_IN_A_COOLING = 20

# A door's toll settles where it is overfull this share of the time.
OVERFULL_SHARE = 0.05
TOLL_RATE = 0.1
# Of the first toll. A door left cheaper than this floods as soon as it comes into use.
LEAST_TOLL = 0.2

# The useful temperatures, told by the share of sites that move uphill in a sweep.
HOT_UPHILL, COLD_UPHILL = 0.35, 0.04
# Hot is also where the cost has come this share of the way from frozen to random.
HOT_DISORDER = 0.25


class Climate(NamedTuple):
    hot: float
    cold: float


class Found(NamedTuple):
    cost: float
    genes: Ints


def dense_trips(problem: DoorAssignment) -> tuple[Floats, Floats]:
    flows = problem.terminal.flows
    trips = np.zeros([len(bank.volume) for bank in problem.banks])
    trips[flows.origin, flows.destination] = flows.trips
    return trips, trips.T.copy()


class Annealer:
    def __init__(
        self,
        problem: DoorAssignment,
        trips: tuple[Floats, Floats],
        gate: Gate,
        rng: np.random.Generator,
    ) -> None:
        self.problem, self.gate, self.rng = problem, gate, rng
        (inbound, outbound), distance = problem.banks, problem.terminal.distance
        self.wings = (
            Wing.empty(inbound, trips[0], distance),
            Wing.empty(outbound, trips[1], distance.T.copy()),
        )
        self.fleets = None
        if problem.trucks:
            self.fleets = Fleet.empty(inbound, outbound), Fleet.empty(outbound, inbound)
        self.sites = len(inbound.volume) + len(outbound.volume)
        self.moves_in_a_sweep = sum(
            (len(w.door) + len(w.load)) * len(w.door) + len(w.load) ** 2 for w in self.wings
        )
        self.dice = new_dice(rng)

    def load(self, genes: Ints) -> None:
        """Start afresh from these genes."""
        for wing, span in zip(self.wings, self.problem.site_spans, strict=True):
            wing.door[:], wing.pull[:] = genes[span], 0
        announce(*self.wings, True)
        announce(*self.wings[::-1], True)
        # What is at stake for a site sets the scale of both temperatures and tolls.
        self.stake = sum(np.ptp(wing.pull, axis=0).sum() for wing in self.wings) / self.sites
        if self.fleets:
            self.stake += sum(np.ptp(fleet.offers.price) for fleet in self.fleets) / 4
        self.stake = float(self.stake) or 1.0
        self.toll = self.stake * self.sites / (sum(wing.volume.sum() for wing in self.wings) or 1)
        for wing in self.wings:
            wing.toll[:] = self.toll
        for wing, fleet, bank in zip(
            self.wings, self.fleets or (), self.problem.banks, strict=False
        ):
            fleet.door[:] = truck_doors(bank, genes[self.problem.truck_span])
            fleet.fare[:], fleet.stranding[:] = 0, self.stake + fleet.offers.price.max()
            for door in range(len(wing.load)):
                update_fares(wing, fleet, door)
        self.noise = -self.rng.gumbel(size=NOISE_DRAWS + max(sum(w.pull.shape) for w in self.wings))
        trucks = np.zeros((2, len(self.problem.trucks)), dtype=np.int64)
        doors = self.wings[0].door.copy(), self.wings[1].door.copy()
        self.record = Record(np.array([math.inf]), doors, (trucks[0], trucks[1]))
        self.found: Found | None = None

    def survey(self) -> Climate:
        """Cool quickly from the top, to learn which temperatures matter on this instance."""
        sweeps = math.ceil(200 / self.sites)
        temperature, levels = self.stake / 2, []
        for _ in range(60):
            uphill = self.hold(temperature, sweeps, rate=0.5) / (sweeps * self.sites)
            levels.append((temperature, uphill, self._cost()))
            if uphill <= COLD_UPHILL:
                break
            temperature = min(0.7 * temperature, self.stake * 1e-4**self.gate.meter.progress)
        self.settle()
        top, _, disorder = levels[0]
        melted = self._cost() + HOT_DISORDER * (disorder - self._cost())
        hot = next((t for t, _, cost in levels if cost <= melted), top)
        hot = max(hot, min((t for t, uphill, _ in levels if uphill >= HOT_UPHILL), default=top))
        return Climate(hot, min(temperature, hot / 4))

    def _cost(self) -> float:
        return sum(wing.pull[wing.door, np.arange(len(wing.door))].sum() for wing in self.wings) / 2

    def cool(
        self, hot: float, cold: float, sweeps: int, sides: tuple[int, int] = BOTH_SIDES
    ) -> None:
        """Cool over so many sweeps, or sooner if the budget would end first."""
        began, done, share = self.gate.meter.progress, 0, 0.0
        stint = math.ceil(
            min(sweeps / STEPS_IN_A_COOLING, MOVES_IN_A_STINT / self.moves_in_a_sweep)
        )
        while share < 1:
            self.hold(hot * (cold / hot) ** share, stint, sides=sides)
            done += stint
            share = max(done / sweeps, 1.1 * (self.gate.meter.progress - began) / (1 - began or 1))
        self.settle()

    def settle(self) -> None:
        """Descend at no temperature, with tolls that rise until every door is within its limit."""
        for _ in range(15):
            self.hold(0.0, 2, rate=1, share=0)
            if self.found and all((wing.load <= wing.limit).all() for wing in self.wings):
                return

    def hold(
        self,
        temperature: float,
        sweeps: int,
        rate: float = TOLL_RATE,
        share: float = OVERFULL_SHARE,
        sides: tuple[int, int] = BOTH_SIDES,
    ) -> int:
        """Sweep at one temperature, and count the uphill moves."""
        tolls = LEAST_TOLL * self.toll, 1e9 * self.toll, 1e6 * self.stake
        pressure = Pressure(1 + rate * (1 - share), 1 - rate * share, *tolls)
        heat = Heat(float(temperature), self.noise, self.dice)
        wanted = 2 * sweeps * (self.moves_in_a_sweep + len(self.problem.trucks))
        granted, before = self.gate.meter.charge(wanted), self.record.cost[0]
        costed, uphill = sweep(
            self.wings, self.fleets, sides, heat, pressure, self.record, sweeps, granted
        )
        self.gate.meter.refund(granted - costed)
        if self.record.cost[0] < before:
            self._report()
        if granted < wanted and not costed:
            self.gate.meter.stop_for_lack_of_evaluations()
            raise Stop
        return uphill

    def _report(self) -> None:
        trucks = [self.problem.truck_genes(*self.record.truck_doors)] if self.fleets else []
        genes = np.concatenate([*self.record.site_doors, *trucks])
        self.found = Found(float(self.record.cost[0]), genes)
        if self.gate.incumbent.best is None or self.found.cost < self.gate.incumbent.best.score:
            self.gate.incumbent.cost_and_add(genes)
