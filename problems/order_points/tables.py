"""The settings and tables of an order points instance."""

from ...tables import Column, Schema, amount, counting, positive
from ..objectives import ObjectiveList

PARTS = ("holding", "transport", "backorder")
SETTINGS = (
    Column("warm_up", amount, True, 24, measure="time", note="Time before costs count."),
    Column("horizon", positive, True, 168, measure="time", note="Time at which a run ends."),
    Column(
        "objectives",
        ObjectiveList(PARTS, alone="cost"),
        True,
        note="cost, or two or three of holding+transport+backorder. If blank, cost.",
    ),
)
TABLES = (
    Schema(
        "products",
        (
            Column("product", note="The product's name."),
            Column("holding_cost", amount, measure="money/time", note="For a unit, per time."),
            Column("truck_cost", amount, measure="money", note="For each truck ordered."),
            Column("lead_time", amount, measure="time", note="Mean time until a truck lands."),
            Column("max_load", counting, note="The most units on one truck."),
        ),
        key=("product",),
    ),
    Schema(
        "orders",
        (
            Column("order", note="The name of a kind of order."),
            Column("interarrival", positive, measure="time", note="Mean time between two."),
            Column("backorder_cost", amount, measure="money/time", note="For waiting, per time."),
        ),
        key=("order",),
    ),
    Schema(
        "order_lines",
        (
            Column("order", among=("order",), note="A kind of order."),
            Column("product", among=("product",), note="A product that it needs one unit of."),
        ),
        key=("order", "product"),
    ),
)
