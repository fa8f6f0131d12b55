"""From door queues and holds to times, and the two objectives.

An outbound truck is never held. Starting it sooner delays nothing, and ends its cargo's storage.
"""

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import inlined, kernel
from .data import Yard
from .tables import DECIMALS


@kernel
def batch_costs(yard: Yard, tick: float, genomes: Ints) -> Floats:
    costs = np.empty((len(genomes), 2))
    door, times = np.empty(len(yard.arrival), dtype=np.int64), np.empty((3, len(yard.arrival)))
    start, end = times[0], times[1]
    for row in range(len(genomes)):
        time_trucks(yard, tick, genomes[row], door, times)
        service = storage = 0.0
        for truck in range(len(door)):
            service += end[truck] - yard.arrival[truck]
        for load in range(len(yard.pallets)):
            stay = start[yard.receiver[load]] - end[yard.sender[load]]
            storage += yard.pallets[load] * max(stay, 0.0)
        costs[row, 0], costs[row, 1] = service, storage
    return costs


def objectives(yard: Yard, tick: float, genomes: Ints) -> Floats:
    return batch_costs(yard, tick, genomes).round(DECIMALS)


@kernel
def time_trucks(yard: Yard, tick: float, genes: Ints, door: Ints, times: Floats) -> None:
    """Fill in each truck's door, and the rows of `times`: start, end and handling."""
    outbound = len(door) - yard.inbound
    middle = queue_length(yard.inbound, yard.inbound_doors)
    holds = middle + queue_length(outbound, len(yard.available) - yard.inbound_doors)
    _find_doors(genes[:middle], yard.inbound, 0, door[: yard.inbound])
    _find_doors(genes[middle:holds], outbound, yard.inbound_doors, door[yard.inbound :])
    start, end, handling = times[0], times[1], times[2]
    for truck in range(len(door)):
        handling[truck], end[truck] = yard.at_the_door[truck], 0.0
    for load in range(len(yard.pallets)):
        sender, receiver = yard.sender[load], yard.receiver[load]
        travel = yard.pallets[load] * yard.travel[door[sender], door[receiver]]
        handling[sender] += travel
        handling[receiver] += travel
    last_door, free = -1, 0.0
    for truck in genes[:middle]:
        if truck < yard.inbound:
            free = free if door[truck] == last_door else yard.available[door[truck]]
            hold = genes[holds + truck] * tick if holds < len(genes) else 0.0
            start[truck] = max(free, yard.arrival[truck] + hold)
            last_door, end[truck] = door[truck], start[truck] + handling[truck]
            free = end[truck]
    # Until it is timed, an outbound truck's end holds the moment when its cargo is all in.
    for load in range(len(yard.pallets)):
        end[yard.receiver[load]] = max(end[yard.receiver[load]], end[yard.sender[load]])
    for gene in genes[middle:holds]:
        if gene < outbound:
            truck = yard.inbound + gene
            free = free if door[truck] == last_door else yard.available[door[truck]]
            start[truck] = max(free, yard.arrival[truck])
            last_door, end[truck] = door[truck], max(start[truck], end[truck]) + handling[truck]
            free = end[truck]


@inlined
def queue_length(trucks: int, doors: int) -> int:
    return trucks + doors - 1 if trucks else 0


@inlined
def _find_doors(queues: Ints, trucks: int, first_door: int, door: Ints) -> None:
    current = first_door
    for gene in queues:
        if gene < trucks:
            door[gene] = current
        else:
            current += 1
