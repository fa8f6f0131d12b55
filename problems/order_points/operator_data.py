"""`problem.data` of order points. Its fields are public, so they may only be added to."""

from typing import NamedTuple

from ..genome import Floats, Ints
from ..read_only import read_only
from .data import OrderPointsData


class Data(NamedTuple):
    """There are no items. Products and kinds of order are numbered as in their tables.

    Attributes:
        holding_cost: Of each product.
        truck_cost: Of each product.
        lead_time: Of each product.
        demand: The units of each product that are asked for in a unit of time.
        rate: The orders of each kind in a unit of time.
        backorder_cost: Of each kind of order.
        first_line: Where each kind's lines start, and where the last ends.
        line_product: The product of each line.
    """

    holding_cost: Floats
    truck_cost: Floats
    lead_time: Floats
    demand: Floats
    rate: Floats
    backorder_cost: Floats
    first_line: Ints
    line_product: Ints


def operator_data(arrays: OrderPointsData) -> Data:
    return read_only(Data._make(getattr(arrays, name) for name in Data._fields))
