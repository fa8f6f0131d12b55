"""Random days. The paper has no instances, so the ranges are ours."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...tables.limits import DRAWN_ROWS
from ...tables.values.times import Calendar
from ..doors import SIDES
from ..options import Size

Data = dict[str, Any]
SHIFT_START = 6 * 60


def day(
    rng: np.random.Generator,
    inbound: Size = 30,
    outbound: Size = 30,
    inbound_doors: Size = 6,
    outbound_doors: Size = 6,
    minutes: Annotated[int, Field(ge=0, le=10**9)] | None = None,
    partners: Size = 3,
    clock: bool = False,
) -> Data:
    """Trucks come over `minutes`, and an inbound one feeds about `partners` that come near it."""
    DRAWN_ROWS.check(max(inbound * partners, inbound_doors * outbound_doors), "day")
    minutes = round(85 * inbound / inbound_doors) if minutes is None else minutes
    arrivals = [np.sort(rng.integers(0, minutes + 1, count)) for count in (inbound, outbound)]
    reach = min(outbound_doors, outbound)
    # Each outbound truck gets some cargo, and so does each inbound one.
    pairs = {(truck * inbound // outbound, truck) for truck in range(outbound)}
    for truck in range(inbound):
        near = truck * outbound // inbound
        others = near + rng.integers(-reach, reach + 1, rng.integers(2 * partners - 1))
        pairs |= {(truck, int(other)) for other in (near, *others) if 0 <= other < outbound}
    shown = Calendar(clock).shown
    return {
        "problem": "truck-scheduling",
        "settings": {"unload_time": 1, "load_time": 1},
        "doors": [
            {"door": f"{prefix}{n + 1}", "side": side}
            for side, prefix, count in zip(
                SIDES, ("In", "Out"), (inbound_doors, outbound_doors), strict=True
            )
            for n in range(count)
        ],
        "trucks": [
            {"truck": f"{prefix}{n}", "side": side, "arrival": shown(time + SHIFT_START * clock)}
            for side, prefix, times in zip(SIDES, ("IT", "OT"), arrivals, strict=True)
            for n, time in enumerate(times.tolist(), 1)
        ],
        "cargo": [
            {
                "from": f"IT{sender + 1}",
                "to": f"OT{receiver + 1}",
                "pallets": int(rng.integers(2, 10)),
            }
            for sender, receiver in sorted(pairs)
        ],
        "travel": [
            {
                "from": f"In{a + 1}",
                "to": f"Out{b + 1}",
                "minutes": _travel(a, b, inbound_doors, outbound_doors),
            }
            for a in range(inbound_doors)
            for b in range(outbound_doors)
        ],
    }


def _travel(inbound: int, outbound: int, inbound_doors: int, outbound_doors: int) -> int:
    """A minute across the building, and up to five more along it."""
    apart = abs(inbound - outbound + (outbound_doors - inbound_doors) / 2)
    return 1 + int(np.ceil(apart / max(3, (inbound_doors + outbound_doors) / 10)))


GENERATORS: dict[str, Callable[..., Data]] = {"day": day}
EXAMPLES = {
    "shift": lambda: day(np.random.default_rng(1), 24, 24, 5, 5, clock=True),
    "shift-small": lambda: day(np.random.default_rng(1), 4, 4, 2, 2, minutes=40, partners=2),
}
