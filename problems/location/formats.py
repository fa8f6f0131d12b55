"""The single-source facility location files of Holmberg, Rönnqvist and Yuan (1999).

They are the counts of docks and customers; each dock's throughput and fixed cost; the demands; and
by dock, the cost of serving each customer's whole demand.
"""

from typing import Any

from ...tables.files.words import Words, opening
from ..files import Format


def _recognises(text: str) -> bool:
    first, second = opening(text, 2)
    return len(first) == len(second) == 2 and all(word.isdigit() for word in first)


def _parse(text: str) -> dict[str, Any]:
    words = Words(text)
    docks, customers = words.sizes(2)
    facts = words.take("throughputs and fixed costs", 2 * docks)
    demands = words.take("demands", customers)
    # Some published files go on with stray numbers, which mean nothing.
    costs = words.take("costs", docks * customers)
    return {
        "problem": "location",
        "docks": [
            {"dock": f"X{n + 1}", "throughput": facts[2 * n], "fixed_cost": facts[2 * n + 1]}
            for n in range(docks)
        ],
        "retailers": [
            {"retailer": f"R{n}", "quantity": demand} for n, demand in enumerate(demands, 1)
        ],
        "distances": [
            {"from": f"X{n // customers + 1}", "to": f"R{n % customers + 1}", "distance": cost}
            for n, cost in enumerate(costs)
        ],
    }


FORMAT = Format("holmberg", _recognises, _parse)
