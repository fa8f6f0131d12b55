"""Running PyVRP under our gate. Each of its iterations is one evaluation."""

import warnings
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from .translation import Translation


class _Reporter(pyvrp.IteratedLocalSearchCallbacks):
    def __init__(self, translation: Translation) -> None:
        self.translation = translation

    def on_start(self, search: Any) -> None:
        self.translation.search.gate.charge(1)
        self.on_best(search.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        kinds = self.translation.kinds
        self.translation.offer(
            (kinds[route.vehicle_type()], [stop.idx for stop in route if stop.is_client()])
            for route in best.routes()
        )


def solve(translation: Translation) -> None:
    if not translation.kinds:
        return
    search, depots = translation.search, len(translation.depots)
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in translation.cost],
        [
            pyvrp.Client(depots + site, delivery=[load], service_duration=service)
            for site, (load, service) in enumerate(
                zip(translation.load.tolist(), translation.service.tolist(), strict=True)
            )
        ],
        [pyvrp.Depot(depot) for depot in range(depots)],
        [
            pyvrp.VehicleType(
                kind.number,
                [kind.capacity],
                kind.depot,
                kind.depot,
                kind.fixed_cost,
                shift_duration=np.iinfo(np.int64).max if kind.max_time is None else kind.max_time,
            )
            for kind in translation.kinds
        ],
        [translation.cost],
        [translation.time],
    )
    routes = translation.start()
    start = (
        pyvrp.Solution(data, [pyvrp.Route(data, sites, kind) for kind, sites in routes])
        if routes
        else None
    )
    params = pyvrp.SolveParams(pyvrp.IteratedLocalSearchParams(callbacks=_Reporter(translation)))
    # The gate ends the run by raising, so this criterion never needs to.
    stop: Any = lambda _: not search.gate.charge(1)  # noqa: E731
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        pyvrp.solve(data, stop, search.draw_seed(), False, params=params, initial_solution=start)
