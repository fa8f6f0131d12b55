"""Why no plan exists. Only supply and lanes can stand in the way, so this finds every reason."""

from collections import defaultdict

import numpy as np

from ...tables.errors import listed
from ..genome import Ints
from .data import Paths
from .tables import Freight


def obstacles(freight: Freight, paths: Paths, flows: Ints) -> list[str]:
    """`flows` have been repaired, so what they still overdraw cannot be mended."""
    demands, supplies = list(freight.demand), list(freight.available)
    stocked = {product for _, product in supplies}
    found = []
    for demand in np.flatnonzero((np.diff(paths.starts) == 0) & (paths.quantity > 0)):
        client, product = demands[demand]
        reason = f"no lanes bring it there under the strategy {freight.strategy}"
        found.append(
            f"client {client} is short of all its {paths.quantity[demand]} of {product}: "
            f"{reason if product in stocked else 'no supplier has it'}."
        )
    served: dict[int, set[int]] = defaultdict(set)
    for path in np.flatnonzero(flows):
        served[paths.supply[path]].add(paths.demand[path])
    sent = np.bincount(paths.supply, flows, len(supplies))
    overdrawn: dict[str, list[int]] = defaultdict(list)
    for supply in np.flatnonzero(sent > paths.available).tolist():
        overdrawn[supplies[supply][1]].append(supply)
    for product, sources in overdrawn.items():
        clients = _crowd(paths, served, sources)
        asked, held = paths.quantity[clients].sum(), paths.available[sources].sum()
        found.append(
            f"product {product} is short by {asked - held}: the demand of "
            f"{listed(demands[demand][0] for demand in clients)} is {asked}, and only {held} can "
            f"reach {'them' if clients[1:] else 'it'}, from "
            f"{listed(supplies[supply][0] for supply in sorted(sources))}."
        )
    return found


def _crowd(paths: Paths, served: dict[int, set[int]], sources: list[int]) -> list[int]:
    """The demands on these supplies. Any other supply that they could use joins `sources`."""
    crowd, seen = set[int](), set(sources)
    for supply in sources:
        for demand in served[supply] - crowd:
            crowd.add(demand)
            others = set(paths.supply[paths.starts[demand] : paths.starts[demand + 1]].tolist())
            sources += sorted(others - seen)
            seen |= others
    return sorted(crowd)
