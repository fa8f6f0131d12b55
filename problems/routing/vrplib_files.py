"""VRPLIB instances, read by the vrplib package, and .sol files."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..problem import Format
from ..solution import Plan, Solution

REMARKS = {"name", "comment", "node_coord_type", "display_data_type", "display_data"}
MODELLED = {
    "type",
    "dimension",
    "capacity",
    "vehicles",
    "distance",
    "service_time",
    "demand",
    "depot",
}
MODELLED |= {"node_coord", "edge_weight", "edge_weight_type", "edge_weight_format"}
TYPES = ("CVRP", "ACVRP", "DCVRP", "MDVRP")
ROUNDINGS = {"EUC_2D": "nearest", "CEIL_2D": "up", "FLOOR_2D": "down", "EXPLICIT": "exact"}


def _recognises(text: str) -> bool:
    return bool(re.search(r"^\s*DIMENSION\s*:", text[:20_000], re.MULTILINE))


def _parse(text: str) -> dict[str, Any]:
    given = _fields(text)
    size, depots = given["dimension"], np.atleast_1d(given.get("depot", 0)).tolist()
    for name, shape in (
        ("demand", ()),
        ("node_coord", (2,)),
        ("edge_weight", (size,)),
        ("service_time", ()),
    ):
        value = given.get(name, 0)
        if isinstance(value, list) or (np.ndim(value) and np.shape(value) != (size, *shape)):
            raise InputError(
                f"{name.upper()}_SECTION: it does not fit a DIMENSION of {size}. Check that it is "
                "whole."
            )
    if not np.ndim(given["demand"]) or not set(depots) <= set(range(size)):
        raise InputError(
            "DEMAND_SECTION or DEPOT_SECTION: the nodes must be numbered from 1 to DIMENSION."
        )
    points = np.asarray(given.get("node_coord", [()] * size)).tolist()
    places = [dict(zip("xy", point, strict=False)) for point in points]
    service = np.broadcast_to(given.get("service_time", 0), size).tolist()
    matrix = given["edge_weight"].tolist() if given["edge_weight_type"] == "EXPLICIT" else []
    return {
        "problem": "routing",
        "settings": {"rounding": ROUNDINGS[given["edge_weight_type"]]},
        "docks": [{"dock": node + 1, **places[node]} for node in depots],
        "retailers": [
            {
                "retailer": node + 1,
                "quantity": demand,
                "service_time": service[node] or None,
                **places[node],
            }
            for node, demand in enumerate(given["demand"].tolist())
            if node not in depots
        ],
        "distances": [
            {"from": start + 1, "to": end + 1, "distance": length}
            for start, row in enumerate(matrix)
            for end, length in enumerate(row)
            if start < end or length != matrix[end][start]
        ],
        "fleet": [
            {"vehicle": "V", "side": "delivery", "capacity": given["capacity"]}
            | {"count": given.get("vehicles"), "max_time": given.get("distance")}
        ],
    }


def _fields(text: str) -> dict[str, Any]:
    from vrplib.parse import parse_vrplib

    try:
        given = parse_vrplib(text, compute_edge_weights=False)
    except (ValueError, RuntimeError, TypeError, IndexError) as error:
        forms = (
            "A matrix must be a FULL_MATRIX or LOWER_ROW." if "EDGE_WEIGHT_SECTION" in text else ""
        )
        raise InputError(
            f"as VRPLIB: it cannot be read ({error}). Correct it. {forms}".strip()
        ) from None
    if foreign := sorted(given.keys() - REMARKS - MODELLED):
        raise InputError(
            f"{', '.join(foreign).upper()}: this is not modelled "
            f"({', '.join(foreign).replace('_', ' ')}), "
            "and a plan that ignored it could break it. Remove it to solve the rest."
        )
    for name, known in (("type", TYPES), ("edge_weight_type", ROUNDINGS)):
        if given.setdefault(name, "CVRP" if name == "type" else None) not in list(known):
            raise InputError(
                f"{name.upper()}: {given[name]} is not modelled. These are: {', '.join(known)}."
            )
    where = "edge_weight" if given["edge_weight_type"] == "EXPLICIT" else "node_coord"
    for name in ("dimension", "capacity", "demand", where):
        if name not in given:
            raise InputError(f"{name.upper()}: it is missing. Add it.")
    if not isinstance(given["dimension"], int) or not 0 < given["dimension"] <= len(text):
        raise InputError("DIMENSION: it must be the number of nodes.")
    return given


FORMAT = Format("vrplib", _recognises, _parse)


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
