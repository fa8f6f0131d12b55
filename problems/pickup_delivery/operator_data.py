"""`problem.data` of pickup and delivery. Its fields are public, so they may only be added to."""

from typing import NamedTuple

from ..genome import Floats
from ..items import Near, nearest_items
from ..read_only import read_only
from .data import PickupDeliveryData


class Data(NamedTuple):
    """The items are the n requests. Request i has the stops i and n + i, and the dock is 2n.

    A group is a pickup tour, and `state.cost` is a request's detour on it. A ruin takes a request
    out of both of its tours.

    Attributes:
        requests: How many requests there are.
        cost: The cost of the leg between any two stops.
        quantity: The quantity of each request.
        opens: The minute at which each stop opens.
        capacity: The capacity of each row of the fleet.
        near: For each request, itself and the nearest, by the legs on both sides together.
    """

    requests: int
    cost: Floats
    quantity: Floats
    opens: Floats
    capacity: Floats
    near: Near


def operator_data(arrays: PickupDeliveryData) -> Data:
    count = arrays.requests
    stops = arrays.tours
    pickups = stops.cost[:count, :count]
    deliveries = stops.cost[count:-1, count:-1]
    near = nearest_items(count, lambda rows: pickups[rows] + deliveries[rows])
    capacity = stops.fleet.capacity[: len(arrays.number)] - stops.tolerance
    opens = stops.places["opens"].copy()
    return read_only(Data(count, stops.cost, stops.quantity[:count], opens, capacity, near))
