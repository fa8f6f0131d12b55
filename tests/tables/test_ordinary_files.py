"""Files as people really have them are read, and not refused."""

import pytest

import crossdock
from crossdock import InputError
from crossdock.problems.instances import as_data
from faults import FILES, solved, tables
from helpers import small_terminal
from spreadsheets import as_csv, grids_of, read


def test_short_forms_of_our_words_are_read_and_no_false_hint_is_given():
    with pytest.raises(InputError, match="no row from 'D1' to 'D2'"):  # as D2 serves both sides
        crossdock.read(FILES / "in-out-both")
    data = tables("in-out-both")
    data["trucks"][0]["side"] = "Both"
    with pytest.raises(InputError, match=r"unknown side 'Both'. Choose from: inbound, outbound.$"):
        crossdock.read(data)
    data = tables("in-out-both")
    data["doors"][1]["side"] = "In-bound"
    found = read(data, settings={"holding": "N"})[0]
    assert [row["side"] for row in found["trucks"]] == ["inbound"] * 3 + ["outbound"] * 2
    assert found["settings"]["holding"] == "no"
    assert read(data, settings={"holding": False})[0] == found
    data["doors"][1]["side"] = "inbuond"
    with pytest.raises(InputError, match="The nearest is 'inbound'"):
        read(data)


def test_a_mapping_translates_values_and_gives_constants(tmp_path):
    grids = grids_of(small_terminal())
    grids["doors"] = [["door", "Dir"], ["In1", "r"], ["In2", 1.0], ["Out1", ""], ["Out2", "OUT"]]
    (mapping := tmp_path / "mapping.toml").write_text(
        "[doors]\ncapacity = { constant = 12 }\n"
        'side = { column = "Dir", values = { R = "inbound", 1 = "in", "" = "outbound" } }'
    )
    expected = [row | {"capacity": 12} for row in small_terminal()["doors"]]
    found, notes = read(as_csv(tmp_path / "export", grids), mapping=mapping)
    assert (found["doors"], notes) == (expected, "")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"value": {}}, "The nearest is 'values'"),
        ({"constant": 1, "column": "A"}, "either a constant"),
        ({"values": 3}, "either a constant"),
        ({"constant": "lots"}, "'lots' is not a number"),
    ],
)
def test_a_bad_entry_in_a_mapping(entry, cause):
    with pytest.raises(InputError, match=cause):
        read(small_terminal(), mapping={"doors": {"capacity": entry}})


def test_a_fleet_needs_no_side_unless_there_are_suppliers():
    result = solved("fleet-without-side")
    assert result.best.details["routes"][0]["side"] == "delivery"
    data = tables("fleet-without-side")
    data["suppliers"] = [{"supplier": "S", "quantity": 12, "latitude": 53, "longitude": -1}]
    with pytest.raises(InputError, match="row 1, column side: there are suppliers"):
        read(data)


def test_two_orders_of_one_store_are_summed_if_all_else_agrees():
    found, notes = read(FILES / "two-orders-one-store")
    assert [row["quantity"] for row in found["retailers"]] == [4, 6, 4]
    assert "added 1 repeated line to earlier ones, such as for retailer 'East'" in notes
    data = tables("two-orders-one-store")
    data["retailers"][1]["service_time"] = ""
    assert read(data)[0] == found
    data["retailers"][1]["latitude"] = 53.9
    with pytest.raises(
        InputError, match=r"row 4, column latitude: .* 53.7 here, but 53.9 in row 2"
    ):
        read(data)


def test_the_rows_of_a_removed_door_are_passed_over():
    found, notes = read(FILES / "door-removed")
    assert [row["from"] for row in found["travel"]] == ["D1", "D1"]
    assert "passed over 2 rows for 'D2', as no door is so called" in notes


@pytest.mark.parametrize(
    ("example", "table", "pairs"),
    [
        ("terminal-trucks", "doors", "distances"),
        ("shift", "doors", "travel"),
        ("shippers", "docks", "lanes"),
        (None, "retailers", "distances"),
        (None, "docks", "distances"),
    ],
)
def test_removing_any_listed_thing_equals_removing_its_rows_too(example, table, pairs):
    whole = as_data(
        crossdock.read(f"example:{example}") if example else crossdock.generate("routing", "paper")
    )
    for gone in whole[table]:
        data = whole | {table: [row for row in whole[table] if row is not gone]}
        tidy = {
            name: [row for row in rows if gone[table[:-1]] not in row.values()]
            for name, rows in data.items()
            if name in (pairs, "truck_costs")
        }
        assert read(data)[0] == read(data | tidy)[0]


@pytest.mark.parametrize(
    ("row", "end", "name"), [(0, "from", "D11"), (1, "to", "D 4x"), (0, "to", "D33")]
)
def test_a_misspelt_door_is_still_a_fault(row, end, name):
    data = tables("door-removed")
    data["travel"][row][end] = name
    with pytest.raises(InputError, match=f"row {row + 1}, column {end}: unknown door '{name}'"):
        read(data)


def test_a_misspelt_place_is_a_fault_though_coordinates_could_stand_in():
    data = tables("fleet-without-side")
    data["distances"] = [
        {"from": "Hub", "to": name, "distance": 70} for name in ("North", "Suoth", "Leeds")
    ]
    with pytest.raises(InputError, match=r"^[^\n]*'Suoth'. The nearest is 'South'[^\n]*$"):
        read(data)


def test_a_speed_is_converted_to_the_units_of_the_times_and_distances():
    result = solved("mixed-time-units")
    assert (result.settings["speed"], result.warnings) == (pytest.approx(50 / 60), [])
    for route in result.best.details["routes"]:
        minutes = route["legs"] * 60 / 50 + 20 * route["stops"]
        assert route["arrives"] - route["leaves"] == pytest.approx(minutes, abs=1e-3)
    data = tables("mixed-time-units") | {"settings": {"speed (mph)": 30, "rate (£/mile)": 2}}
    settings = read(data, problem="routing")[0]["settings"]
    assert (settings["speed"], settings["rate"]) == pytest.approx((0.804672, 2 / 1.609344))


def test_columns_in_different_units_are_converted_and_a_bare_one_is_named():
    data = tables("mixed-time-units")
    data["fleet"] = [{"vehicle": "Rigid", "capacity (t)": 0.016, "max_time (h)": 3}]
    for row in data["retailers"]:
        row["quantity (kg)"] = row.pop("quantity")
    found, notes = read(data, settings={"horizon": 9})
    assert (found["fleet"][0]["capacity"], found["fleet"][0]["max_time"]) == (16, 180)
    assert "results are in minutes, to which fleet.max_time had to be converted" in notes
    assert "no unit is given for horizon, so it counts as in minutes" in notes
