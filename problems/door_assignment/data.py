"""The arrays of a door assignment instance, for compiled code."""

from typing import NamedTuple

import numpy as np

from ..genome import Floats, Ints
from .tables import Side, Terminal

NOWHERE = -1


class TruckOptions(NamedTuple):
    """The truck costs of one side, sorted by site, then door, then price."""

    first: Ints
    """The options for a site at a door run from `first[site, door]` to `first[site, door + 1]`."""
    truck: Ints
    price: Floats
    """For the site's whole volume."""


class SideData(NamedTuple):
    """One side's sites and doors, as the kernels see them."""

    volume: Floats
    limit: Floats
    options: TruckOptions
    door_by_gene: Ints
    """For each truck and value of its gene, the door on this side, or NOWHERE."""


def build_sides(terminal: Terminal) -> tuple[SideData, SideData]:
    doors_of: dict[str, dict[str, None]] = {truck: {} for truck in terminal.trucks}
    for truck, _, door in terminal.truck_costs:
        doors_of[truck][door] = None
    inbound, outbound = (_bank(terminal, side, doors_of) for side in terminal.sides)
    return inbound, outbound


def _bank(terminal: Terminal, side: Side, doors_of: dict[str, dict[str, None]]) -> SideData:
    sites, doors, trucks = (
        {name: index for index, name in enumerate(names)}
        for names in (side.sites, side.doors, doors_of)
    )
    options = sorted(
        (
            sites[site] * (len(doors) + 1) + doors[door],
            cost * side.volume[sites[site]],
            trucks[truck],
        )
        for (truck, site, door), cost in terminal.truck_costs.items()
        if door in doors
    )
    slot, price, truck = np.array(options).reshape(-1, 3).T.copy()
    first = np.searchsorted(slot, np.arange(len(sites) * (len(doors) + 1))).reshape(len(sites), -1)
    door_by_gene = np.full((len(trucks), max(map(len, doors_of.values()), default=0)), NOWHERE)
    for row, names in zip(door_by_gene, doors_of.values(), strict=True):
        row[: len(names)] = [doors.get(name, NOWHERE) for name in names]
    return SideData(
        side.volume, side.limit, TruckOptions(first, truck.astype(np.int64), price), door_by_gene
    )
