"""A plan under change: the load on each lane, what it costs, and a journal to undo a move by."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.kernels.compiling import helper, lean
from ...problems.transshipment.cost import trucks_for
from ...problems.transshipment.data import Paths

LONGEST_MOVE = 24
"""In shifts."""

LANE = np.dtype(
    [(name, "f8") for name in ("units", "mean", "variance", "log_idle", "cost", "truck_cost")]
)
# Under random demand: the mean and variance of a planned unit, and the log of the chance of none.
PATH = np.dtype(
    [(name, "i8") for name in ("flow", "demand", "supply", "first", "last")]
    + [(name, "f8") for name in ("unit_cost", "mean", "variance", "log_idle")]
)
SHIFT = np.dtype([("path", "i8"), ("units", "i8"), ("first_cost", "f8"), ("last_cost", "f8")])
TERMS = np.dtype(
    [
        ("capacity", "f8"),
        ("whole", "f8"),
        ("is_random", "i8"),
        ("shifts", "i8"),
        ("overdrawn", "i8"),
    ]
)

# The chance that a standard normal is above a value, in steps from -REACH to REACH.
REACH, STEPS = 5.0, 200
ABOVE = np.array(
    [
        math.erfc(z / math.sqrt(2)) / 2
        for z in np.linspace(-REACH, REACH, int(2 * REACH * STEPS) + 1)
    ]
)


class Loads(NamedTuple):
    paths: Any
    lanes: Any
    left: Ints
    """Of each supply."""
    journal: Any
    terms: Any
    above: Floats


def new_loads(paths: Paths, is_random: bool) -> Loads:
    own, lanes = np.zeros(len(paths.demand), PATH), np.zeros(len(paths.leg), LANE)
    own["demand"], own["supply"], own["unit_cost"] = paths.demand, paths.supply, paths.unit_cost
    (own["first"], own["last"]), lanes["truck_cost"] = paths.lanes.T, paths.truck_cost
    if is_random:
        mean, variance, log_idle = (values[paths.demand] for values in _moments(paths))
        planned = paths.quantity[paths.demand]
        own["mean"], own["variance"] = mean / planned, variance / planned**2.0
        own["log_idle"], own["unit_cost"] = log_idle, paths.unit_cost * own["mean"]
    terms = np.array([(paths.capacity, 1, is_random, 0, 0)], TERMS)
    return Loads(own, lanes, paths.available.copy(), np.zeros(LONGEST_MOVE, SHIFT), terms, ABOVE)


def _moments(paths: Paths) -> tuple[Floats, Floats, Floats]:
    """Of each demand, as a normal that is cut at 0."""
    from scipy.special import ndtr

    mean, std = paths.mean, np.maximum(paths.std, 1e-9)
    z = np.minimum(mean / std, 40)
    above, density = ndtr(z), np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    spread = z**2 * above * (1 - above) + above + z * density * (1 - 2 * above) - density**2
    idle = np.maximum(ndtr((0.5 - mean) / std), 1e-9)
    return mean * above + std * density, spread * paths.std**2, np.log(idle)


@helper
def lane_cost(loads: Loads, lane: Any) -> float:
    """A blend of whole trucks and a cost by the unit, which rewards each step to an empty truck."""
    terms = loads.terms[0]
    if lane.units == 0 or lane.truck_cost == 0:
        return 0.0
    load = lane.mean if terms.is_random else lane.units
    trucks = _expected_trucks(loads, lane) if terms.is_random else trucks_for(load, terms.capacity)
    return lane.truck_cost * (terms.whole * trucks + (1 - terms.whole) * load / terms.capacity)


@helper
def _expected_trucks(loads: Loads, lane: Any) -> float:
    """The sum, over trucks, of the chance that a normal load needs each."""
    capacity, std = loads.terms[0].capacity, math.sqrt(max(lane.variance, 0.0))
    if std < 1e-4:
        return trucks_for(lane.units, capacity)
    if std > 2 * capacity:
        return lane.mean / capacity + 0.5
    # Whole loads overflow only half a unit later, but small shares of a demand are not whole.
    mean = lane.mean - min(0.5, std / 2)
    sure = max(np.floor((mean - REACH * std) / capacity), 0.0)
    trucks = sure + 1 - (math.exp(lane.log_idle) if lane.log_idle > -10 else 0.0)
    z = ((sure + 1) * capacity - mean) / std
    while z < REACH:
        trucks += loads.above[int((z + REACH) * STEPS + 0.5)]
        z += capacity / std
    return trucks


@helper
def shift(loads: Loads, number: int, units: int) -> float:
    """Add units to a path, or take them off, and return the change in cost."""
    path, terms = loads.paths[number], loads.terms[0]
    first = loads.lanes[path.first]
    last = loads.lanes[path.last]
    entry = loads.journal[terms.shifts]
    entry.path = number
    entry.units = units
    entry.first_cost = first.cost
    entry.last_cost = last.cost
    terms.shifts += 1
    carry(loads, number, units)
    first.cost, last.cost = lane_cost(loads, first), lane_cost(loads, last)
    return units * path.unit_cost + first.cost + last.cost - entry.first_cost - entry.last_cost


@helper
def undo(loads: Loads) -> None:
    for number in range(loads.terms[0].shifts - 1, -1, -1):
        entry = loads.journal[number]
        path = loads.paths[entry.path]
        carry(loads, entry.path, -entry.units)
        loads.lanes[path.first].cost = entry.first_cost
        loads.lanes[path.last].cost = entry.last_cost


@helper
def carry(loads: Loads, number: int, units: int) -> None:
    path, terms, left = loads.paths[number], loads.terms[0], loads.left[loads.paths[number].supply]
    before, after = path.flow, path.flow + units
    path.flow, loads.left[path.supply] = after, left - units
    terms.overdrawn += max(units - left, 0) - max(-left, 0)
    for lane_number in (path.first, path.last):
        lane = loads.lanes[lane_number]
        lane.units += units
        if terms.is_random:
            lane.mean += units * path.mean
            lane.variance += float(units) * (before + after) * path.variance
            lane.log_idle += ((after > 0) - (before > 0)) * path.log_idle


@lean
def reprice(loads: Loads, whole: float) -> float:
    """Cost every lane with this weight on whole trucks, and return the cost of the whole plan."""
    loads.terms[0].whole, total = whole, 0.0
    for number in range(len(loads.lanes)):
        lane = loads.lanes[number]
        lane.cost = lane_cost(loads, lane)
        total += lane.cost
    for number in range(len(loads.paths)):
        total += loads.paths[number].flow * loads.paths[number].unit_cost
    return total


@lean
def adopt(loads: Loads, flows: Ints) -> None:
    for number in range(len(flows)):
        carry(loads, number, -loads.paths[number].flow)
    for number in range(len(loads.lanes)):
        lane = loads.lanes[number]
        lane.mean = lane.variance = lane.log_idle = 0.0
    for number in range(len(flows)):
        carry(loads, number, flows[number])
