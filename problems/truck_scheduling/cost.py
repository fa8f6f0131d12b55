"""From door queues and holds to times, and the two objectives.

An outbound truck is never held. Starting it sooner delays nothing, and ends its cargo's storage.
"""

import numpy as np

from ..genome import Floats, Ints
from ..kernels.compiling import inlined, kernel
from .data import SchedulingData
from .tables import DECIMALS


@kernel
def batch_costs(data: SchedulingData, tick: float, genomes: Ints) -> Floats:
    """The service time and the storage time of each genome."""
    costs = np.empty((len(genomes), 2))
    door, times = np.empty(len(data.arrival), dtype=np.int64), np.empty((3, len(data.arrival)))
    start, end = times[0], times[1]
    for row in range(len(genomes)):
        time_trucks(data, tick, genomes[row], door, times)
        service = storage = 0.0
        for truck in range(len(door)):
            service += end[truck] - data.arrival[truck]
        for load in range(len(data.pallets)):
            stay = start[data.receiver[load]] - end[data.sender[load]]
            storage += data.pallets[load] * max(stay, 0.0)
        costs[row, 0], costs[row, 1] = service, storage
    return costs


def objectives(data: SchedulingData, tick: float, genomes: Ints) -> Floats:
    return batch_costs(data, tick, genomes).round(DECIMALS)


@kernel
def time_trucks(data: SchedulingData, tick: float, genes: Ints, door: Ints, times: Floats) -> None:
    """Fill in each truck's door, and the rows of `times`: start, end and handling."""
    outbound = len(door) - data.inbound
    middle = queue_length(data.inbound, data.inbound_doors)
    holds = middle + queue_length(outbound, len(data.available) - data.inbound_doors)
    _find_doors(genes[:middle], data.inbound, 0, door[: data.inbound])
    _find_doors(genes[middle:holds], outbound, data.inbound_doors, door[data.inbound :])
    start, end, handling = times[0], times[1], times[2]
    for truck in range(len(door)):
        handling[truck], end[truck] = data.at_the_door[truck], 0.0
    for load in range(len(data.pallets)):
        sender, receiver = data.sender[load], data.receiver[load]
        travel = data.pallets[load] * data.travel[door[sender], door[receiver]]
        handling[sender] += travel
        handling[receiver] += travel
    last_door, free = -1, 0.0
    for truck in genes[:middle]:
        if truck < data.inbound:
            free = free if door[truck] == last_door else data.available[door[truck]]
            hold = genes[holds + truck] * tick if holds < len(genes) else 0.0
            start[truck] = max(free, data.arrival[truck] + hold)
            last_door, end[truck] = door[truck], start[truck] + handling[truck]
            free = end[truck]
    # Until it is timed, an outbound truck's end holds the moment when its cargo is all in.
    for load in range(len(data.pallets)):
        end[data.receiver[load]] = max(end[data.receiver[load]], end[data.sender[load]])
    for gene in genes[middle:holds]:
        if gene < outbound:
            truck = data.inbound + gene
            free = free if door[truck] == last_door else data.available[door[truck]]
            start[truck] = max(free, data.arrival[truck])
            last_door, end[truck] = door[truck], max(start[truck], end[truck]) + handling[truck]
            free = end[truck]


@inlined
def queue_length(trucks: int, doors: int) -> int:
    """The genes of one side: its trucks, and a separator between each two doors."""
    return trucks + doors - 1 if trucks else 0


@inlined
def _find_doors(queues: Ints, trucks: int, first_door: int, door: Ints) -> None:
    """Each separator starts the queue of the next door."""
    current = first_door
    for gene in queues:
        if gene < trucks:
            door[gene] = current
        else:
            current += 1
