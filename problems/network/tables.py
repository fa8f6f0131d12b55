"""One set of tables serves both problems, so that one workbook can."""

from typing import Any

from ..tables import Column, Schema, amount, number, one_of, whole
from ..tables.cells import counting, positive

SIDES = ("pickup", "delivery")
SITE_KINDS = ("supplier", "retailer")
ROUNDINGS = ("exact", "nearest", "up", "down")
MOST_PERIODS = 10_000


def _degrees(limit: int) -> Any:
    def parse(cell: Any) -> float:
        value = number(cell)
        if abs(value) > limit:
            raise ValueError(f"{value} is out of range. Give degrees from -{limit} to {limit}.")
        return value

    return parse


def _periods(cell: Any) -> int:
    if (count := counting(cell)) > MOST_PERIODS:
        raise ValueError(f"{count} is beyond the limit of {MOST_PERIODS:,}. Use longer periods.")
    return count


def _optional(parse: Any, *names: str) -> tuple[Column, ...]:
    return tuple(Column(name, parse, optional=True) for name in names)


SETTINGS = (
    Column("max_open", whole, True),
    Column("rate", amount, True, 1),
    Column("rounding", one_of("rounding", ROUNDINGS), True, "exact"),
    Column("periods", _periods, True, 1),
    Column("budget", amount, True),
    Column("horizon", amount, True),
    Column("dock_time", amount, True, 0),
    Column("speed", positive, True, 1),
)
_PLACE = (
    *_optional(number, "x", "y"),
    *_optional(_degrees(90), "latitude"),
    *_optional(_degrees(180), "longitude"),
)
_PIN = Column("dock", optional=True)
_SITE = (
    Column("quantity", amount),
    *_PLACE,
    *_optional(counting, "earliest", "latest"),
    *_optional(amount, "service_time"),
    _PIN,
)
_DOCK = _optional(amount, "fixed_cost", "throughput", "holding_cost", "storage")
_LEG = (
    Column("from"),
    Column("to"),
    Column("distance", amount),
    *_optional(amount, "rate", "time"),
)
_VEHICLE = (
    Column("vehicle"),
    Column("side", one_of("side", SIDES)),
    Column("capacity", amount),
    *_optional(whole, "count"),
    *_optional(amount, "fixed_cost", "max_time"),
    _PIN,
)


def tables(needs_fleet: bool) -> tuple[Schema, ...]:
    return (
        Schema("docks", (Column("dock"), *_PLACE, *_DOCK), key=("dock",)),
        Schema("suppliers", (Column("supplier"), *_SITE), key=("supplier",), optional=True),
        Schema("retailers", (Column("retailer"), *_SITE), key=("retailer",)),
        Schema("distances", _LEG, key=("from", "to"), optional=True),
        Schema("fleet", _VEHICLE, key=("vehicle",), optional=not needs_fleet),
    )
