"""A Lagrangian relaxation that takes transshipment apart by client.

Supplies get a price in place of their limit, and a truck to a dock is paid for by the unit. What is
left for each client is a small integer program: how many whole trucks come by each lane. The optima
add up to a bound, and together they are a good plan to start annealing from.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from ...problems import Floats, Ints
from ...problems.transshipment import Transshipment
from ...problems.transshipment.data import TransshipmentData
from ...problems.transshipment.tables import FULL
from .bound import client_bounds, clients_of, fullest_trucks, last_lanes

MOST_PATHS_FOR_A_CLIENT = 1000
SOLVER_ERROR = 1e-6
# Plain branching is ten times as fast on models this small.
SCIP_OPTIONS = """
presolving/maxrounds = 0
separating/maxroundsroot = 0
separating/maxrounds = 0
branching/pscost/priority = 100000
conflict/enable = FALSE
misc/catchctrlc = FALSE
limits/nodes = 500
"""


class Relaxed(NamedTuple):
    bound: float
    genes: Ints
    """The clients' own best plans, repaired to keep to the supplies."""


def relax(problem: Transshipment, has_time: Callable[[int], bool]) -> Relaxed:
    """`has_time` is told how many paths have been dealt with.

    The clients for whom there is no time get the closed form's bound, and their cheapest paths.
    """
    data, last = problem.arrays, last_lanes(problem.arrays)
    per_unit = data.truck_cost / fullest_trucks(data) * FULL
    in_shared_trucks = data.unit_cost + per_unit[data.lanes].sum(axis=1)
    price = _supply_prices(data, in_shared_trucks)
    bounds = client_bounds(problem, data.unit_cost + price[data.supply])
    unit_cost = in_shared_trucks - per_unit[last] + price[data.supply]
    flows, done = problem.flows(problem.cheapest_genes()), 0
    client_of_path = clients_of(problem)[data.demand]
    for client in np.unique(client_of_path):
        own = np.flatnonzero(client_of_path == client)
        if not has_time(done := done + len(own)):
            break
        paths = _cheapest_for_each(own, data.demand, last, unit_cost)
        if len(paths) <= MOST_PATHS_FOR_A_CLIENT and (
            solved := _solve_client(data, paths, last[paths], unit_cost[paths])
        ):
            flows[own] = 0
            bounds[client], flows[paths] = max(bounds[client], solved[0]), solved[1]
    genes = problem.genes(flows)
    problem.repair(genes[None])
    return Relaxed(float(bounds.sum() - price @ data.available), genes)


def _supply_prices(data: TransshipmentData, unit_cost: Floats) -> Floats:
    """The dual values of the transport problem in which all trucks are paid for by the unit."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    supplies = [solver.Constraint(0, float(most)) for most in data.available]
    demands = [solver.Constraint(float(units), float(units)) for units in data.quantity]
    for path in _cheapest_for_each(np.arange(len(unit_cost)), data.demand, data.supply, unit_cost):
        flow = solver.NumVar(0, math.inf, "")
        supplies[data.supply[path]].SetCoefficient(flow, 1)
        demands[data.demand[path]].SetCoefficient(flow, 1)
        solver.Objective().SetCoefficient(flow, unit_cost[path])
    if solver.Solve() != solver.OPTIMAL:
        return np.zeros(len(supplies))
    return np.maximum([-supply.dual_value() for supply in supplies], 0.0)


def _cheapest_for_each(paths: Ints, demand: Ints, way: Ints, unit_cost: Floats) -> Ints:
    """One of these paths for each demand and `way`, such as a lane, in the order of the demands."""
    paths = paths[np.lexsort((unit_cost[paths], way[paths], demand[paths]))]
    return paths[np.r_[True, (np.diff(demand[paths]) != 0) | (np.diff(way[paths]) != 0)]]


def _solve_client(
    data: TransshipmentData, paths: Ints, lanes: Ints, unit_cost: Floats
) -> tuple[float, Ints] | None:
    """A bound on one client's cost, and the whole units on each path in the best plan found."""
    solver, capacity = pywraplp.Solver.CreateSolver("SCIP"), data.capacity / FULL
    solver.SetSolverSpecificParametersAsString(SCIP_OPTIONS)
    objective, wanted = solver.Objective(), np.unique(data.demand[paths])
    demands = {row: solver.Constraint(*[float(data.quantity[row])] * 2) for row in wanted}
    fleet = solver.Constraint(math.ceil(data.quantity[wanted].sum() / capacity), math.inf)
    trucks, room, flows = {}, {}, []
    for lane in np.unique(lanes):
        trucks[lane], room[lane] = solver.IntVar(0, math.inf, ""), solver.Constraint(0, math.inf)
        objective.SetCoefficient(trucks[lane], data.truck_cost[lane])
        room[lane].SetCoefficient(trucks[lane], capacity)
        fleet.SetCoefficient(trucks[lane], 1)
    for row, lane, cost in zip(data.demand[paths], lanes, unit_cost, strict=True):
        flows.append(flow := solver.NumVar(0, float(data.quantity[row]), ""))
        objective.SetCoefficient(flow, cost)
        demands[row].SetCoefficient(flow, 1)
        room[lane].SetCoefficient(flow, -1)
        if data.quantity[row] < capacity:  # a small demand needs a whole truck too
            needs_a_truck = solver.Constraint(0, math.inf)
            needs_a_truck.SetCoefficient(trucks[lane], float(data.quantity[row]))
            needs_a_truck.SetCoefficient(flow, -1)
    if solver.Solve() not in (solver.OPTIMAL, solver.FEASIBLE):
        return None
    # Rounding the running total keeps each demand's sum.
    totals = np.cumsum([max(flow.solution_value(), 0) for flow in flows]).round().astype(np.int64)
    units = np.diff(totals, prepend=0)
    if (np.bincount(data.demand[paths], units)[wanted] != data.quantity[wanted]).any():
        return None
    return objective.BestBound() * (1 - SOLVER_ERROR), units
