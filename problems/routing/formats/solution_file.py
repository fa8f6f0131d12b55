"""Routes as a VRPLIB .sol file."""

from dataclasses import dataclass
from typing import Any

from ....tables.errors import InputError
from ...solution import Plan, Solution


@dataclass(frozen=True)
class SolutionFile:
    """A line for each route, such as `Route #1: 4 2 7`. Customers count from 1."""

    sites: list[str]
    dock: str
    vehicle: str

    def parse(self, text: str) -> Plan:
        stops = []
        for line, content in enumerate(text.split("\n"), 1):
            words = (
                content.partition(":")[2].split()
                if content.strip().lower().startswith("route")
                else []
            )
            for stop, word in enumerate(words, 1):
                if not (word.isdecimal() and len(word) < 10 and 0 < int(word) <= len(self.sites)):
                    raise InputError(
                        f"line {line}: {word!r} is no customer. They are 1 to {len(self.sites)}."
                    )
                base = {"route": line, "dock": self.dock, "vehicle": self.vehicle}
                stops.append(base | {"stop": stop, "site": self.sites[int(word) - 1]})
        if not stops:
            raise InputError("line 1: there is no route. Write each like `Route #1: 4 2 7`.")
        return {"stops": stops}

    def format(self, solution: Solution) -> str:
        customer = {site: str(number) for number, site in enumerate(self.sites, 1)}
        routes: dict[Any, list[str]] = {}
        for row in solution.plan["stops"]:
            routes.setdefault(row["route"], []).append(customer[row["site"]])
        lines = [f"Route #{n}: {' '.join(route)}" for n, route in enumerate(routes.values(), 1)]
        return "\n".join([*lines, f"Cost {solution.objectives['cost']:.12g}", ""])
