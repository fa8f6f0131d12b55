"""The paper's four cases, and random ones from its ranges."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ...tables.limits import DRAWN_ROWS
from ..options import Size

Data = dict[str, Any]


def paper(
    rng: np.random.Generator,
    products: Size = 40,
    orders: Size = 40,
    fewest_lines: Size = 2,
    most_lines: Size = 8,
) -> Data:
    """Products and orders from the ranges of the paper's Appendix 2."""

    def between(low: float, high: float) -> float:
        return round(float(rng.uniform(low, high)), 3)

    most = min(most_lines, products)
    DRAWN_ROWS.check(orders * most, "paper")
    sizes = rng.integers(min(fewest_lines, most), most + 1, orders)
    return {
        "problem": "order-points",
        "products": [
            {
                "product": f"P{product + 1}",
                "holding_cost": between(0, 2),
                "truck_cost": between(15, 25),
                "lead_time": between(1, 3),
                "max_load": int(rng.integers(6, 16)),
            }
            for product in range(products)
        ],
        "orders": [
            {"order": f"K{n + 1}", "interarrival": between(2, 4), "backorder_cost": between(2, 3)}
            for n in range(orders)
        ],
        "order_lines": [
            {"order": f"K{order + 1}", "product": f"P{product + 1}"}
            for order, size in enumerate(sizes)
            for product in sorted(rng.choice(products, size, replace=False))
        ],
    }


def _case(name: str) -> Data:
    return json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_bytes())


GENERATORS: dict[str, Callable[..., Data]] = {"paper": paper}
EXAMPLES = {
    f"order-points-{name}": functools.partial(_case, name)
    for name in ("small-1", "small-2", "medium", "large")
}
