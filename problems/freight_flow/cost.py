"""The compiled cost of genomes."""

from typing import Any

import numpy as np

from ..genome import Floats, Ints
from ..items import NONE
from ..kernels.compiling import allocating_helper, helper, kernel
from ..terminal.terminal import TOLERANCE
from .data import FlowData
from .encoding import read_genes
from .profile import give_back, overdraft, take, with_room
from .timing import Flow, clash, empty_flow, gather_loads, time_departure, time_unloading

COST, CHANGES, VIOLATION = range(3)


@helper
def time_unloadings(data: FlowData, flow: Flow) -> None:
    """Time every unloading. One can depend on an earlier one, so this repeats until none moves."""
    for stay in flow.stays:
        stay.open = np.inf
    has_moved = True
    while has_moved:
        has_moved = False
        for number in range(len(flow.stays)):
            stay = flow.stays[number]
            before = stay.open
            time_unloading(data, flow, number)
            has_moved |= stay.open != before


@helper
def is_change(data: FlowData, number: int, door: int) -> bool:
    """Return whether the old plan had a truck at another door than this."""
    old_door = data.trucks[number].old_door
    return NONE not in (old_door, door) and old_door != door


@helper
def is_shifted(data: FlowData, number: int, stay: Any) -> bool:
    """Return whether the old plan docked a truck at another time or with other forklifts."""
    truck = data.trucks[number]
    is_same = (
        abs(stay.start - truck.old_start) <= TOLERANCE and stay.forklifts == truck.old_forklifts
    )
    return truck.old_door != NONE and (stay.door == NONE or not is_same)


@helper
def is_rerouted(data: FlowData, index: int, trailer: int) -> bool:
    """Return whether the old plan had a shipment on another trailer than this."""
    return data.shipments[index].old_trailer not in (NONE, trailer)


@kernel
def small_changes(data: FlowData, genes: Ints) -> int:
    """Return how many trucks are shifted in a re-plan, and how many shipments rerouted."""
    flow = timed(data, genes)
    count = 0
    for number in range(len(flow.stays)):
        count += is_shifted(data, number, flow.stays[number])
    for index in range(len(flow.receiver)):
        count += is_rerouted(data, index, flow.receiver[index])
    return count


@kernel
def timed(data: FlowData, genes: Ints) -> Flow:
    """Return the plan of a genome, with all its times."""
    flow = empty_flow(data)
    read_genes(data, genes, flow)
    time_flow(data, flow)
    return flow


@helper
def time_flow(data: FlowData, flow: Flow) -> None:
    """Work out all the times that follow from a plan's decisions."""
    time_unloadings(data, flow)
    for number in range(len(flow.stays)):
        time_departure(data, flow, number, gather_loads(data, flow, number))


@allocating_helper
def totals_of(data: FlowData, flow: Flow) -> tuple[float, float, float]:
    """Return the COST, the CHANGES and the VIOLATION of a plan that is timed."""
    cost = data.past_cost
    changes = 0.0
    violation = 0.0
    for index in range(len(data.shipments)):
        if flow.receiver[index] == NONE:
            cost += data.shipments[index].miss_cost
            violation += data.shipments[index].must_ride

    count = len(flow.stays)
    crew = with_room(data.crew, 2 * count)
    floor = with_room(data.floor, count)
    first_at = np.full(len(data.available), NONE)
    next_at = np.full(count, NONE)
    for number in range(count):
        stay = flow.stays[number]
        cost += stay.cost
        violation += stay.excess
        if stay.door == NONE:
            continue
        changes += is_change(data, number, stay.door)
        other = next_at[number] = first_at[stay.door]
        first_at[stay.door] = number
        while other != NONE:
            violation += clash(data, flow, number, other)
            other = next_at[other]
        if stay.unloading_work:
            take(crew, stay.start, stay.open, float(stay.forklifts))
        if stay.loading_work:
            take(crew, stay.loading, stay.loaded, float(stay.forklifts))
        take(floor, stay.start, np.inf, stay.put_down)
        give_back(floor, stay.loaded, stay.staged)
    return cost, changes, violation + overdraft(crew) + overdraft(floor)


@kernel
def genome_totals(data: FlowData, genomes: Ints) -> Floats:
    """Return a row of COST, CHANGES and VIOLATION for each genome."""
    totals = np.empty((len(genomes), 3))
    for row in range(len(genomes)):
        cost, changes, violation = totals_of(data, timed(data, genomes[row]))
        totals[row, COST] = cost
        totals[row, CHANGES] = changes
        totals[row, VIOLATION] = violation
    return totals


@kernel
def genome_cost(genes: Ints, data: FlowData) -> tuple[float, float]:
    """Return the cost and the violation of one genome."""
    totals = genome_totals(data, genes.reshape(1, -1))
    return totals[0, COST], totals[0, VIOLATION]


def best_of(data: FlowData, genomes: list[Ints]) -> Ints:
    """Return the genome that is nearest to feasible, and of those the cheapest."""
    totals = genome_totals(data, np.array(genomes))
    return genomes[np.lexsort((totals[:, COST], totals[:, VIOLATION]))[0]]
