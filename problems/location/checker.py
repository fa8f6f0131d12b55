"""The judge of a location plan. It goes site by site, and shares no code with the kernels."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

from ...tables import Instance
from ...tables.errors import figure
from ..items import NONE
from ..network import Network
from ..network.docks import check_docks, check_visits
from ..solution import Plan, Rows, Solution
from ..tolerance import with_slack


class Rules(NamedTuple):
    """What the tables say of periods, stock and money. Periods count from 1."""

    windows: list[tuple[int, int]]
    """Each site's first and last period."""
    periods: int
    """Those in which stock is kept. With no suppliers there are none."""
    budget: float
    storage: list[float]
    holding_cost: list[float]

    @classmethod
    def of(cls, instance: Instance) -> "Rules":
        periods = instance.settings["periods"]
        budget = instance.settings["budget"]
        sites = [*instance["suppliers"], *instance["retailers"]]
        docks = instance["docks"]
        return cls(
            [(row["earliest"] or 1, min(row["latest"] or periods, periods)) for row in sites],
            periods if len(instance["suppliers"]) else 0,
            math.inf if budget is None else budget,
            [math.inf if room is None else room for room in docks["storage"]],
            [float(cost or 0) for cost in docks["holding_cost"]],
        )


def check(network: Network, rules: Rules, plan: Plan) -> Solution:
    """Cost a plan of location, and list every rule that it breaks."""
    site_number = {name: site for site, name in enumerate(network.sites)}
    dock_number = {name: dock for dock, name in enumerate(network.docks)}
    violations: list[str] = []
    rows = []
    legs = []
    period_of = {}
    sites_at = defaultdict(list)
    for row in plan["assignments"]:
        period = 1 if row.get("period") is None else row["period"]
        rows.append({"site": row["site"], "dock": row["dock"], "period": period})
        if row["site"] not in site_number or row["dock"] not in dock_number:
            violations.append(f"there is no site {row['site']} or no dock {row['dock']}")
            continue
        site = site_number[row["site"]]
        dock = dock_number[row["dock"]]
        sites_at[dock].append(site)
        period_of[site] = period
        first, last = rules.windows[site]
        if not first <= period <= last:
            violations.append(
                f"{network.title(site)} has period {period}, outside its window of {first} to "
                f"{last}"
            )
        if (pin := network.pin[site]) not in (NONE, dock):
            violations.append(
                f"{network.title(site)} uses dock {row['dock']}, but is pinned to "
                f"{network.docks[pin]}"
            )
        ends = site, len(network.sites) + dock
        if leg := network.legs.between(*(ends if site < network.suppliers else ends[::-1])):
            legs.append(leg[0])
        else:
            violations.append(f"{network.title(site)} has no link to dock {row['dock']}")
    check_visits(network, Counter(row["site"] for row in rows), violations)
    docks = check_docks(network, sites_at, violations)
    fixed = math.fsum(row["fixed_cost"] for row in docks)
    if fixed > with_slack(rules.budget, 1e-12):
        violations.append(
            f"the open docks cost {figure(fixed)}, over the budget of {figure(rules.budget)}"
        )
    stock = [
        row
        for dock, sites in sorted(sites_at.items())
        for row in _stock(
            network, rules, dock, {site: period_of[site] for site in sites}, violations
        )
    ]
    breakdown = {
        "docks": fixed,
        "holding": math.fsum(row["holding"] for row in stock),
        "legs": math.fsum(legs),
    }
    details = {"open_docks": docks, "stock": stock}
    return Solution(
        {"cost": math.fsum(breakdown.values())},
        violations,
        {"assignments": rows},
        breakdown,
        details,
    )


def _stock(
    network: Network,
    rules: Rules,
    dock: int,
    period_of: dict[int, int],
    violations: list[str],
) -> Rows:
    """Return a dock's stock in each period. Add shortages and excess storage to `violations`."""
    moved: dict[tuple[int, bool], float] = defaultdict(float)
    for site, period in period_of.items():
        moved[period, site < network.suppliers] += network.quantity.item(site)
    rows = []
    stock = 0.0
    name = network.docks[dock]
    tolerance = 2 * network.tolerance
    for period in range(1, rules.periods + 1):
        stock += moved[period, True] - moved[period, False]
        if stock < -tolerance:
            violations.append(f"dock {name} is {figure(-stock)} short in period {period}")
        if stock > rules.storage[dock] + tolerance:
            violations.append(
                f"dock {name} holds {figure(stock)} after period {period}, "
                f"over its storage of {figure(rules.storage[dock])}"
            )
        rows.append(
            {
                "dock": name,
                "period": period,
                "pickups": moved[period, True],
                "deliveries": moved[period, False],
            }
            | {"stock": stock, "holding": rules.holding_cost[dock] * max(stock, 0)}
        )
    return rows
