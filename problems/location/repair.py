"""Closing docks that may not be open, and moving sites until the rest keep their limits."""

import numpy as np

from ..genome import Ints
from ..kernels.compiling import helper, nonallocating
from .cost import DockTotals, count_all_sites, count_site, holding_and_excess
from .data import LocationData

PASSES = 4


@nonallocating
def repair(data: LocationData, totals: DockTotals, genomes: Ints) -> None:
    """Mend each genome in place, as far as single moves of sites can."""
    for row in range(len(genomes)):
        genes = genomes[row]
        count_all_sites(data, totals, genes)
        for _ in range(len(totals.sites)):
            dock = _dock_to_close(data, totals)
            if dock < 0:
                break
            for site in range(len(data.quantity)):
                if genes[site] == dock:
                    _move(data, totals, genes, site, dock)
        for _ in range(PASSES):
            moved = False
            for site in range(len(data.quantity)):
                if (
                    holding_and_excess(data, totals, genes[site])[1] > 0
                    or data.leg[site, genes[site]] == np.inf
                ):
                    moved |= _move(data, totals, genes, site, -1)
            if not moved:
                break


@helper
def _dock_to_close(data: LocationData, totals: DockTotals) -> int:
    """The least used, if too many are open or they cost too much. Otherwise -1."""
    least, opened, fixed = -1, 0, 0.0
    for dock in range(len(totals.sites)):
        if totals.sites[dock]:
            opened, fixed = opened + 1, fixed + data.fixed_cost[dock]
            least = dock if least < 0 or totals.sites[dock] < totals.sites[least] else least
    return least if opened > max(data.max_open, 1) or (fixed > data.budget and opened > 1) else -1


@helper
def _move(data: LocationData, totals: DockTotals, genes: Ints, site: int, barred: int) -> bool:
    """To the open dock and period that break least, and of those the nearest. Say if it moved."""
    at_period = len(data.quantity) + site
    old_dock, old_period = genes[site], genes[at_period]
    count_site(data, totals, site, old_dock, old_period, -1)
    least, nearest, is_stranded = np.inf, np.inf, data.leg[site, old_dock] == np.inf
    if old_dock != barred and not is_stranded:
        least, nearest = _added_excess(data, totals, site, old_dock, old_period), -1.0
    for dock in range(len(totals.sites)):
        leg = data.leg[site, dock]
        if (
            dock != barred
            and leg < np.inf
            and (totals.sites[dock] or dock == old_dock or is_stranded)
        ):
            for period in range(data.earliest[site], data.latest[site] + 1):
                added = _added_excess(data, totals, site, dock, period)
                if added < least - data.tolerance or (
                    added <= least + data.tolerance and leg < nearest
                ):
                    least, nearest, genes[site], genes[at_period] = added, leg, dock, period
    count_site(data, totals, site, genes[site], genes[at_period], 1)
    return genes[site] != old_dock or genes[at_period] != old_period


@helper
def _added_excess(
    data: LocationData, totals: DockTotals, site: int, dock: int, period: int
) -> float:
    """How much further the dock would break its limits with this site."""
    before = holding_and_excess(data, totals, dock)[1]
    count_site(data, totals, site, dock, period, 1)
    after = holding_and_excess(data, totals, dock)[1]
    count_site(data, totals, site, dock, period, -1)
    return after - before
