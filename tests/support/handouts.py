"""Instances with the user's own columns, whose text tries to be markup and formulas."""

import crossdock
from crossdock.problems.instances import as_data

HOSTILE = "=1+1</script><img src=x onerror=alert(1)><b>&amp; %{x} $y$"


def example(name):
    return as_data(crossdock.read(f"example:{name}"))


def night_shift(**sizes):
    drawn = sizes and crossdock.generate("truck-scheduling", "shift", **sizes)
    data = as_data(drawn) if drawn else example("night-shift")
    for number, truck in enumerate(data["trucks"]):
        truck |= {"carrier": "Nordfrakt" if number else HOSTILE, "trailer": f"00{number}"}
    return data


def on_the_globe(name):
    """An example moved to 60° north, where a degree of longitude is half as long."""
    data = example(name)
    for table in ("docks", "suppliers", "retailers"):
        for number, row in enumerate(data[table]):
            x, y = row.pop("x"), row.pop("y")
            row |= {"latitude": 60 + y / 111.2, "longitude": 10 + x / 55.6}
            row["address"] = f"{number} Mill Lane" if number else HOSTILE
    return data
