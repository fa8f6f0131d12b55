import pytest

import crossdock
from faults import FILES, said, solved, tables
from helpers import cost


def stores(settings=(), dock=(), store=(), **fleet):
    data = tables("fleet-without-side")
    data["settings"] |= {"speed": 0.8} | dict(settings)
    data["docks"][0] |= dict(dock)
    data["retailers"][1] |= dict(store)
    data["fleet"][0] |= fleet
    return data


def on_a_plane(data, scale=1):
    for row in data["docks"] + data["retailers"]:
        row["x"], row["y"] = (scale * (float(row.pop(c)) + 0.03) for c in ("longitude", "latitude"))
    return data


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("windows-as-periods", "routing does not use earliest and latest"),
        ("fleet-without-count", "no count is any number of vehicles, so 'Truck 01', 'Truck 02'"),
        ("fleet-without-count", "it is not set, so a vehicle covers 1 km in each unit of time"),
        ("speed-without-unit", "50 km in each minute is 3,000 km/h. Give it with its unit"),
        (stores({"speed": 50}), "times count in hours, so a stop takes 20 hours"),
        (stores({"speed": None, "budget": 9}), "routing does not use budget"),
        (on_a_plane(stores({"speed": 50}, **{"max_time (min)": 99}), 100), "for each minute"),
        (
            stores(store={"latitude": 0, "longitude": 0}),
            "row 2, column latitude: retailer 'East' at 0",
        ),
        (stores(store={"latitude": -0.6, "longitude": 53.7}), "'East' would be thousands of km"),
        (
            stores(store={"latitude": "", "longitude": "", "x": 1, "y": 2}),
            "'East' with only x and y",
        ),
        (on_a_plane(stores()), "x and y look like degrees"),
        (stores({"problem": "location"}), "does not use speed, service_time and the table fleet"),
        (stores({"problem": "location"}, {"storage": 5}), "count as stocked"),
    ],
)
def test_what_was_hardly_meant_is_questioned(source, words):
    assert sum(words in warning for warning in said(source)) == 1


@pytest.mark.parametrize(
    "source", [stores(), on_a_plane(stores(), 100), "mixed-time-units", "rows-out-of-order.vrp"]
)
def test_a_sound_network_is_not(source):
    assert said(source) == []


@pytest.mark.parametrize("problem", ["location", "routing"])
def test_a_workbook_for_both_problems_gets_one_line(problem, tmp_path):
    crossdock.write(crossdock.read("example:region"), tmp_path / "both.xlsx")
    (warning,) = said(tmp_path / "both.xlsx", problem=problem)
    assert f"{problem} does not use" in warning


def test_blank_coordinates_are_named():
    with pytest.raises(crossdock.InputError, match=r"line 3, column latitude: .*'East' are blank"):
        crossdock.read(FILES / "blank-coordinates")
    with pytest.raises(crossdock.InputError, match="dock 'Hub' are blank"):
        crossdock.read(stores(dock={"latitude": "", "longitude": ""}))
    data = stores()
    data["docks"].append({"dock": "Spare"})
    assert "dock 'Spare' are blank" in solved(data).warnings[0]


def test_rounding_that_matters_is_said():
    result = solved("rounding-matters.vrp")
    assert cost(result) == 6
    assert "would cost 7.65685 without that" in result.warnings[0]
    assert "rounding=exact" in result.warnings[0]
    exact = solved("rounding-matters.vrp", settings={"rounding": "exact"})
    assert (cost(exact), exact.warnings) == (pytest.approx(2 + 4 * 2**0.5), [])
    assert "rounding=exact" in solved("rounding-matters.vrp", problem="location").warnings[-1]
