"""Transshipment instances, and answers that use none of the product's code."""

import itertools
import json
import math
from collections import Counter
from fractions import Fraction

import numpy as np

from helpers import CASES


def case(name):
    return json.loads((CASES / f"transshipment-{name}.json").read_text())


def reference(name):
    return CASES / f"transshipment-{name}.reference.json"


def tiny(seed, most=4, clients=2):
    """Awkward: missing lanes, tight and fractional supply, free trucks, and idle demand."""
    rng = np.random.default_rng(seed)
    docks = ["X", "Y"][: rng.integers(3)]
    suppliers, buyers = ["S", "T"], [f"C{n}" for n in range(clients)]
    wanted = [(client, "P") for client in buyers] + [("C0", "Q")]
    pairs = [*itertools.product(suppliers, docks + buyers), *itertools.product(docks, buyers)]
    return {
        "problem": "transshipment",
        "settings": {"truck_capacity": float(rng.choice([2, 2.5, 3, 0.7, 5])) * (most // 4)},
        "products": [{"product": p, "rate": round(rng.uniform(0, 0.3), 2)} for p in "PQ"],
        "supply": [
            {"supplier": s, "product": p, "available": round(rng.uniform(0, most * clients), 1)}
            for s, p in ("SP", "TP", "TQ")
        ],
        "docks": [{"dock": dock} for dock in docks],
        "demand": [
            {"client": c, "product": p, "quantity": int(rng.integers(most + 1)), "std": most / 3}
            for c, p in wanted
        ],
        "lanes": [
            {
                "from": a,
                "to": b,
                "distance": int(rng.integers(9)),
                "truck_cost": int(rng.integers(9)),
            }
            for a, b in pairs
            if rng.random() < 0.8
        ],
    }


def stops(row):
    return list(itertools.pairwise(filter(None, (row["supplier"], row.get("dock"), row["client"]))))


def brute_force(data, strategy):
    lanes = {(lane["from"], lane["to"]): lane for lane in data["lanes"]}
    rates = {row["product"]: row["rate"] for row in data["products"]}
    stock = {(row["supplier"], row["product"]): row["available"] for row in data["supply"]}
    docks = [None] * (strategy != "cross-dock")
    docks += [row["dock"] for row in data["docks"] if strategy != "direct"]
    choices = []
    for demand in data["demand"]:
        ways = [
            demand | {"supplier": s, "dock": d}
            for s, p in stock
            if p == demand["product"]
            for d in docks
        ]
        ways = [way for way in ways if set(stops(way)) <= lanes.keys()]
        choices.append(itertools.combinations_with_replacement(ways, demand["quantity"]))
    least, capacity = math.inf, Fraction(str(data["settings"]["truck_capacity"]))
    for choice in itertools.product(*choices):
        units = list(itertools.chain(*choice))
        sent = Counter((unit["supplier"], unit["product"]) for unit in units)
        if all(count <= stock[pair] for pair, count in sent.items()):
            legs = [(ends, rates[unit["product"]]) for unit in units for ends in stops(unit)]
            loads = Counter(ends for ends, _ in legs)
            cost = sum(lanes[ends]["distance"] * rate for ends, rate in legs)
            cost += sum(lanes[e]["truck_cost"] * math.ceil(n / capacity) for e, n in loads.items())
            least = min(least, cost)
    return least


def numpy_costs(data, plan, count, rng):
    """The model of random demand, vectorised."""
    lanes = {(lane["from"], lane["to"]): lane for lane in data["lanes"]}
    rates = {row["product"]: row["rate"] for row in data["products"]}
    rows = {(row["client"], row["product"]): n for n, row in enumerate(data["demand"])}
    used = list(dict.fromkeys(ends for row in plan["shipments"] for ends in stops(row)))
    shares, unit = np.zeros((len(rows), len(used))), np.zeros(len(rows))
    for row in plan["shipments"]:
        demand = rows[row["client"], row["product"]]
        share = row["quantity"] / data["demand"][demand]["quantity"]
        for ends in stops(row):
            shares[demand, used.index(ends)] += share
            unit[demand] += share * rates[row["product"]] * lanes[ends]["distance"]
    mean, std = np.array([(row["quantity"], row.get("std") or 0) for row in data["demand"]]).T
    drawn = np.maximum(np.rint(rng.standard_normal((count, len(rows))) * std + mean), 0)
    trucks = np.ceil(drawn @ (shares / data["settings"]["truck_capacity"]) - 1e-9)
    return drawn @ unit + trucks @ np.array([lanes[ends]["truck_cost"] for ends in used], float)
