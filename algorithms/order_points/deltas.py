"""Costing many moves on one scenario. Each lands only its own products, and lets only the orders
that contain them leave again.
"""

from typing import NamedTuple

import numpy as np

from ...problems import Floats, Ints
from ...problems.kernels.compiling import kernel
from ...problems.noisy import Scenarios
from ...problems.order_points.data import Dock
from ...problems.order_points.scenario import blank_scenario, draw_scenario
from ...problems.order_points.simulator import arrivals_part, kind_part, new_floor, product_part


class Trials(NamedTuple):
    """Moves as runs of changes, each with a run of the kinds of order that it touches."""

    first_change: Ints
    product: Ints
    point: Ints
    first_kind: Ints
    kind: Ints


@kernel
def try_moves(dock: Dock, points: Ints, trials: Trials, moves: Ints, seeds: Scenarios) -> Floats:
    """A row for each scenario: what each of the moves adds to the cost, and then that cost."""
    outcomes = np.empty((len(seeds), len(moves) + 1))
    by_product, by_kind = np.empty(len(points)), np.empty(len(dock.rate))
    span = dock.horizon - dock.warm_up
    blank = blank_scenario(dock)
    floor = new_floor(dock, blank)
    for row in range(len(seeds)):
        scenario = draw_scenario(dock, seeds[row], blank)
        for product in range(len(points)):
            by_product[product] = product_part(dock, scenario, floor, product, points[product])
        for kind in range(len(by_kind)):
            by_kind[kind] = kind_part(dock, scenario, floor, kind)
        outcomes[row, -1] = (
            arrivals_part(dock, scenario) + by_product.sum() + by_kind.sum()
        ) / span
        for column in range(len(moves)):
            move, delta = moves[column], 0.0
            for change in range(trials.first_change[move], trials.first_change[move + 1]):
                product, point = trials.product[change], trials.point[change]
                if point != points[product]:
                    floor.shift[product] = len(scenario.slot)
                    delta += (
                        product_part(dock, scenario, floor, product, point) - by_product[product]
                    )
            for touched in range(trials.first_kind[move], trials.first_kind[move + 1]):
                kind = trials.kind[touched]
                delta += kind_part(dock, scenario, floor, kind) - by_kind[kind]
            for change in range(trials.first_change[move], trials.first_change[move + 1]):
                floor.shift[trials.product[change]] = 0
            outcomes[row, column] = delta / span
    return outcomes
