"""What planners hand on: the summary, the workbook's sheets, and GeoJSON."""

import datetime as dt
import itertools
import json

import openpyxl
import pytest
from handouts import HOSTILE, night_shift, on_the_globe

import crossdock
from crossdock.runs.results.summary import change, summary
from crossdock.tables.values.rounding import rounded
from helpers import cost


def solved(data, **more):
    return crossdock.solve(data, evaluations=3000, workers=1, **more)


def written(result, path):
    result.write(path)
    return openpyxl.load_workbook(path)


def column(sheet, name):
    return next(cells[1:] for cells in sheet.iter_cols() if cells[0].value == name)


def test_the_summary_opens_with_the_cost_and_the_saving_on_the_given_plan(tmp_path):
    problem = crossdock.read("example:region")
    given = crossdock.solve(problem, "savings")
    result = solved(problem, start=given)
    lines = summary(result, problem)
    assert [label for label, _ in lines[:2]] == ["cost", "start"]
    assert f"saves {round(100 * (1 - cost(result) / cost(given)), 1):g}%" in lines[1][1]
    assert "  cost of vehicles" in dict(lines)
    result.write(tmp_path / "plan.json")
    assert crossdock.read_result(tmp_path / "plan.json").start["objectives"] == {
        "cost": cost(given)
    }


def test_figures_are_rounded_and_a_small_change_is_never_0_per_cent():
    assert [rounded(x) for x in (20040.0, 66.28884, 0.00123456, -1e-12, 1234567.8)] == [
        *("20,040", "66.29", "0.00123", "0", "1,234,568")
    ]
    assert change(99.9999, 100) == "this plan saves under 0.01%"
    assert change(100, 100) == "the same in this plan"
    assert change(110, 100) == "this plan has 10% more"


@pytest.mark.parametrize("with_dates", [False, True])
def test_a_door_plan_has_real_times_and_the_users_columns_and_reads_back(tmp_path, with_dates):
    data = night_shift()
    calendar = crossdock.read(data).day.calendar
    for row in (row for table in ("trucks", "doors", "closures") for row in data[table]):
        for key in row.keys() & {"arrival", "due", "available_from", "from", "until"}:
            minutes = calendar.minutes(row[key])
            dated = dt.datetime(2031, 1, 11) + dt.timedelta(minutes=minutes)
            row[key] = str(dated) if with_dates else f"{int(minutes // 60)}:{dated:%M:%S}"
    result = solved(data)
    book = written(result, tmp_path / "plan.xlsx")
    sheet = book["door_plan"]
    assert all(
        cell.is_date and cell.number_format.endswith("hh:mm") for cell in column(sheet, "end")
    )
    assert {(cell.value, cell.data_type) for cell in column(sheet, "carrier")} == {
        (HOSTILE, "s"),
        ("Nordfrakt", "s"),
    }
    assert "007" in [cell.value for cell in column(sheet, "trailer")]
    assert (sheet.page_setup.paperSize, sheet.print_title_rows) == (9, "$1:$1")
    moved = sum(cell.value for cell in column(book["moves"], "pallets"))
    assert moved == sum(row["pallets"] for row in data["cargo"])
    again = crossdock.evaluate(data, tmp_path / "plan.xlsx")
    assert again.status == "feasible"
    assert again.best.objectives == pytest.approx(result.best.objectives)


@pytest.mark.parametrize("name", ["delivery-day", "orders"])
def test_each_driver_gets_a_page(tmp_path, name):
    result = solved(data := on_the_globe(name))
    sheet = written(result, tmp_path / "plan.xlsx")["driver_sheets"]
    assert len(sheet.row_breaks) == len(result.best.details["routes"]) - 1
    assert HOSTILE in [cell.value for cell in column(sheet, "address")]
    assert any(cell.is_date for cell in column(sheet, "closes"))
    assert cost(crossdock.evaluate(data, tmp_path / "plan.xlsx")) == pytest.approx(cost(result))


@pytest.mark.parametrize("name", ["region-docks", "delivery-day", "orders"])
def test_geojson_has_each_place_and_line(tmp_path, name):
    result = solved(data := on_the_globe(name))
    result.write(tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    points = {f["properties"]["name"]: f for f in features if f["geometry"]["type"] == "Point"}
    shop = data["retailers"][0]
    assert points[shop["retailer"]]["properties"]["address"] == HOSTILE
    at = points[shop["retailer"]]["geometry"]["coordinates"]
    assert at == pytest.approx([shop["longitude"], shop["latitude"]])
    details = result.best.details
    assert len(features) - len(points) == len(details.get("routes") or details["open_docks"])


def test_geojson_is_refused_without_latitudes(tmp_path):
    with pytest.raises(crossdock.InputError, match="needs a latitude and a longitude"):
        solved("example:region").write(tmp_path / "plan.geojson")


def test_a_driver_loads_the_last_stop_of_each_trip_first():
    result = solved("example:van-rounds", prove=False)
    rows = [row for row in result._plan_tables()["driver_sheets"] if row["task"] == "deliver"]
    for _, trip in itertools.groupby(rows, key=lambda row: (row["route"], row["trip"])):
        orders = [row["load_order"] for row in trip]
        assert orders == list(range(len(orders), 0, -1))


def test_a_drivers_sheet_has_the_date_and_the_name_where_they_are_known():
    data = {
        "problem": "routing",
        "docks": [{"dock": "X", "x": 0, "y": 0, "opens": "2031-03-01 06:00"}],
        "retailers": [{"retailer": "A", "quantity": 1, "x": 3, "y": 4}],
        "fleet": [{"vehicle": "van", "capacity": 5, "Driver": "night crew"}],
    }
    with pytest.warns(crossdock.InputWarning, match="Driver"):
        sheet = solved(data).to_frame("driver_sheets")
    assert set(zip(sheet["date"], sheet["driver"], strict=True)) == {("2031-03-01", "night crew")}


def test_the_summary_has_the_most_pallets_that_wait_at_once():
    problem = crossdock.read("example:shift")
    result = solved(problem)
    rows = {row["truck"]: row for row in result.best.plan["schedule"]}
    stays = [
        (rows[load["from"]]["end"], rows[load["to"]]["start"], load["pallets"])
        for load in problem.instance["cargo"]
    ]
    most = max(sum(n for since, until, n in stays if since <= at < until) for at, _, _ in stays)
    assert dict(summary(result, problem))["floor"].startswith(f"at most {most} pallets, at ")


@pytest.mark.parametrize("example", ["region-docks", "shippers"])
def test_evaluate_has_the_bound_that_a_search_is_given(example):
    found = crossdock.solve(f"example:{example}", "annealing", evaluations=300_000)
    checked = crossdock.evaluate(f"example:{example}", found)
    assert checked.bound == pytest.approx(found.bound, rel=0.01)
    assert checked.bound <= cost(checked)


def test_long_text_is_wrapped_so_that_a_sheet_prints_legibly(tmp_path):
    data = night_shift()
    for row in data["trucks"]:
        row |= {"address": "Long Meadow Estate " * 3, "remarks": "Ring at the side gate " * 3}
    sheet = written(solved(data), tmp_path / "plan.xlsx")["door_plan"]
    spans = sheet.column_dimensions.values()
    assert sum((one.max - one.min + 1) * int(one.width) for one in spans) <= 160
    assert column(sheet, "address")[0].alignment.wrap_text
    filled = [cell for cell in column(sheet, "address") if cell.value]
    assert min(sheet.row_dimensions[cell.row].height for cell in filled) >= 30
    assert column(sheet, "minutes_for_cargo")
