"""`problem.data` of freight flow. Its fields are public, so they may only be added to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..genome import Floats, Ints
from ..items import NONE, Near, nearest_items
from ..read_only import read_only
from .data import FlowData
from .night import Night


class Data(NamedTuple):
    """The items are the trucks, in the order of their table. The inbound doors come first.

    A group is a door, and a truck in the yard is in none. `state.cost` is that of a truck's work,
    its driver and its late freight.

    Attributes:
        arrival: The minute at which each truck arrives.
        departs: The minute by which it must have left. Infinite if it has none.
        capacity: The pallets that it can take. Infinite if it has no limit.
        detention: What a minute of its driver's waiting costs.
        destination: Its destination, numbered from 0, or -1.
        sender: The truck that brings each shipment, or -1.
        bound_for: Each shipment's destination.
        pallets: Its pallets.
        due: The minute by which it should depart. Infinite if it has none.
        travel: The minutes for one pallet between any two doors.
        fits: By truck and door: whether its freight, its needs and its pin allow it there.
        near: For each truck, itself and those that are at the terminal nearest in time. Having
            one destination counts too.
    """

    arrival: Floats
    departs: Floats
    capacity: Floats
    detention: Floats
    destination: Ints
    sender: Ints
    bound_for: Ints
    pallets: Floats
    due: Floats
    travel: Floats
    fits: NDArray[np.bool_]
    near: Near


def operator_data(night: Night, arrays: FlowData) -> Data:
    """Return the public arrays of a night."""
    names = [name for name in night.trailers_to if name]
    code: dict[str | None, int] = {name: number for number, name in enumerate(names)}
    destination = np.array([code.get(truck.destination, NONE) for truck in night.trucks])
    trucks = arrays.trucks
    is_scheduled = trucks["departs"] < np.inf
    middle = np.where(is_scheduled, (trucks["release"] + trucks["departs"]) / 2, trucks["release"])

    def distances(rows: slice) -> Floats:
        is_alike = (destination[rows, None] == destination) & (destination != NONE)
        return (np.abs(middle[rows, None] - middle) + 1) / np.where(is_alike, 20, 1)

    return read_only(
        Data(
            arrival=trucks["arrival"].copy(),
            departs=trucks["departs"].copy(),
            capacity=trucks["capacity"].copy(),
            detention=trucks["detention"].copy(),
            destination=destination,
            sender=np.array([NONE if s.sender is None else s.sender for s in night.shipments]),
            bound_for=np.array([code[shipment.destination] for shipment in night.shipments]),
            pallets=arrays.shipments["pallets"].copy(),
            due=arrays.shipments["due"].copy(),
            travel=arrays.travel,
            fits=arrays.fits,
            near=nearest_items(len(trucks), distances),
        )
    )
