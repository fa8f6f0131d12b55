"""Reasons, seen without a search, that no choice of docks will do."""

from collections.abc import Iterator

import numpy as np

from ...tables.errors import figure
from ..genome import Floats, Ints
from ..network import ANYWHERE, Network
from .data import Market


def obstacles(network: Network, market: Market) -> list[str]:
    found = list(network.obstacles())
    for site in np.flatnonzero(np.isinf(market.leg).all(axis=1)).tolist():
        pin = network.pin[site]
        docks = "any dock" if pin == ANYWHERE else f"{network.docks[pin]}, to which it is pinned"
        found.append(f"{network.title(site)} has no link to {docks}.")
    if market.fixed_cost.min() > market.budget:
        found.append(
            f"the budget of {figure(market.budget)} is too small: the cheapest dock costs "
            f"{figure(market.fixed_cost.min())}."
        )
    return found if found or not market.periods else list(_of_stock(network, market))


def _of_stock(network: Network, market: Market) -> Iterator[str]:
    def total_by(period: Ints, sites: range) -> Floats:
        return np.bincount(period[sites], market.quantity[sites], market.periods).cumsum()

    suppliers, retailers = network.sides
    short = total_by(market.latest, retailers) - total_by(market.earliest, suppliers)
    held = total_by(market.latest, suppliers) - total_by(market.earliest, retailers)
    room = np.sort(market.storage)[-market.max_open :].sum()
    tolerance = market.max_open * market.tolerance
    if short.max() > tolerance:
        yield (
            f"by period {short.argmax() + 1}, the retailers need {figure(short.max())} more "
            "than can have come."
        )
    elif held.max() > room + tolerance:
        yield (
            f"after period {held.argmax() + 1}, at least {figure(held.max())} is in stock, but "
            f"the docks that may open have a storage of {figure(room)} at most."
        )
