"""Each problem's largest case, and a generated instance of the largest size that is benchmarked."""

from pathlib import Path

import crossdock

CASES = Path(__file__).parents[2] / "tests" / "cases"
DOORS = {"inbound_doors": 100, "outbound_doors": 100}
LARGEST = {
    "door-assignment": CASES / "door-assignment-trucks-medium.json",
    "order-points": "example:order-points-large",
    "truck-scheduling": CASES / "truck-scheduling-day.json",
    "location": CASES / "location-large.json",
    "routing": CASES / "routing-large.json",
    "transshipment": CASES / "transshipment-large.json",
}
HUGE = {
    "door-assignment": {"origins": 1000, "destinations": 1000, "density": 0.25, **DOORS},
    "order-points": {"products": 1000, "orders": 600},
    "truck-scheduling": {"inbound": 1000, "outbound": 1000, **DOORS},
    "location": {"suppliers": 4500, "retailers": 5500, "docks": 50},
    "routing": {"suppliers": 4500, "retailers": 5500, "docks": 50},
    "transshipment": {"products": 10, "suppliers": 20, "docks": 4, "clients": 400},
}


def case(problem):
    return crossdock.read(LARGEST[problem])


def huge(problem):
    return crossdock.generate(problem, **HUGE[problem])
