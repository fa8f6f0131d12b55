"""One sheet that feeds several tables, tables in the mapping, and the first mapping."""

import tomllib

import pytest

import crossdock
from commands import run
from crossdock.problems.instances import as_data

pytestmark = pytest.mark.filterwarnings("ignore::crossdock.InputWarning")

ORDERS = """\
Order,Type,Name,Address,x,y,Qty
,DC,Hub,1 Dock Rd,0,0,
1,Store,Aldo,2 High St,3,4,3
2,store,Aldo,2 High St,3,4,2
3,Store,Bea,9 Low St,6,8,4
4,Return,Cy,9 Low St,6,8,4
"""
ROUTING = {
    "problem": "routing",
    "docks": {"dock": "Name", "where": {"Type": "DC"}},
    "retailers": {"retailer": "Name", "quantity": "Qty", "where": {"Type": ["Store", "Shop"]}},
    "fleet": {"rows": [{"vehicle": "van", "capacity": 9}]},
}
LOADS = """\
Shipment;In;In ETA;Out;Out ETA;Cut-off;Pallets;Carrier
1;Leeds;21:00;York;21:15;22:45;10;Minster
2;Leeds;21:00;Bath;21:20;22:10;6;Avon
3;Derby;21:05;Bath;21:20;;12;Avon
"""
SHIFT = """\
problem = "truck-scheduling"
unload_time = 1
load_time = 1

[doors]
rows = [{ door = 1, side = "both" }]

[[trucks]]
distinct = true
truck = "In"
arrival = "In ETA"
side = { constant = "inbound" }

[[trucks]]
truck = "Out"
arrival = "Out ETA"
due = "Cut-off"
side = { constant = "outbound" }

[cargo]
from = "In"
to = "Out"
"""


def read(tmp_path, text, mapping):
    (tmp_path / "export.csv").write_text(text)
    mapping = tomllib.loads(mapping) if isinstance(mapping, str) else mapping
    return crossdock.read(tmp_path / "export.csv", mapping=mapping)


def test_docks_and_customers_come_from_one_list(tmp_path):
    problem = read(tmp_path, ORDERS, ROUTING)
    data = as_data(problem, with_own_columns=True)
    assert [(row["retailer"], row["quantity"], row["Order"]) for row in data["retailers"]] == [
        ("Aldo", 5, "1, 2"),
        ("Bea", 4, "3"),
    ]
    assert crossdock.solve(problem, evaluations=200).best.objectives == {"cost": 20}
    said = " ".join(problem.instance.warnings)
    assert "no table takes 1 row, as no `where` of the mapping fits: 6." in said
    assert "'Qty'" not in said
    assert "'Type'" not in said


def test_a_filter_may_say_what_a_row_must_not_have(tmp_path):
    retailers = ROUTING["retailers"] | {"where": {"Qty": {"not": ""}}}
    problem = read(tmp_path, ORDERS, ROUTING | {"retailers": retailers})
    assert problem.instance["retailers"]["retailer"] == ["Aldo", "Bea", "Cy"]
    assert not any("no table takes" in text for text in problem.instance.warnings)


def test_trucks_come_from_two_sets_of_columns(tmp_path):
    data = as_data(read(tmp_path, LOADS, SHIFT), with_own_columns=True)
    assert [(row["truck"], row["side"], row.get("due")) for row in data["trucks"]] == [
        ("Leeds", "inbound", None),
        ("Derby", "inbound", None),
        ("York", "outbound", "22:45"),
        ("Bath", "outbound", "22:10"),
    ]
    assert not any("Shipment" in row for row in data["trucks"])
    assert [row["Shipment"] for row in data["cargo"]] == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "2;Leeds;21:00",
            "2;Leeds;21:01",
            r"line 3, column 'In ETA' \(arrival\): truck 'Leeds' has '21:01' here",
        ),
        (
            "Bath;21:20;;",
            "Bath;21:20;soon;",
            r"line 4, column 'Cut-off' \(due\): 'soon' is not a time",
        ),
        ("Out ETA;", "Out ETA (h);", "in different units"),
    ],
)
def test_a_fault_names_the_line_of_the_export(tmp_path, old, new, message):
    with pytest.raises(crossdock.InputError, match=message):
        read(tmp_path, LOADS.replace(old, new), SHIFT)


@pytest.mark.parametrize(
    ("docks", "message"),
    [
        ({"dock": "Name", "where": {"Typ": "DC"}}, "filters by the column 'Typ'.*Rename 'Type'"),
        ({"dock": "Name", "where": {"Type": {"is": 1}}}, "give Type a value"),
        ({"rows": [{"dock": "Hub"}], "sheet": "export"}, "takes no sheet"),
        ({"rows": [{"dock": "Hub", "x": "far", "y": 0}]}, r"\[docks\], row 1, column x"),
    ],
)
def test_a_fault_of_the_mapping_is_named(tmp_path, docks, message):
    with pytest.raises(crossdock.InputError, match=message):
        read(tmp_path, ORDERS, ROUTING | {"docks": docks})


def test_distinct_says_so_where_it_keeps_quantities_from_adding_up(tmp_path):
    retailers = ROUTING["retailers"] | {"distinct": True}
    problem = read(tmp_path, ORDERS.replace("4,2", "4,3"), ROUTING | {"retailers": retailers})
    assert any("repeated rows count once" in text for text in problem.instance.warnings)


@pytest.mark.parametrize("target", ["clean.json", "clean.xlsx", "clean"])
def test_converting_keeps_the_users_own_columns(tmp_path, target):
    text = ORDERS.replace("Order", "Retailer").replace("2 High St", "=007")
    problem = read(tmp_path, text, ROUTING)
    crossdock.write(problem, tmp_path / target)
    again = crossdock.read(tmp_path / target)
    assert as_data(again) == as_data(problem)
    assert again.instance["retailers"].carried()[0] == {"your Retailer": "1, 2", "Address": "=007"}


def test_the_first_mapping_reads_appointments_once_its_gaps_are_filled(tmp_path):
    text = 'Appointment,Direction,Slot,Duration,"A ""b"""\nA,R,08:00,30,x\nB,S,08:10,45,y\n'
    (tmp_path / "export.csv").write_text(text)
    done = run("convert", tmp_path / "export.csv", tmp_path / "clean.json")
    assert done.code == 2
    assert "A first mapping" in done.err
    assert tomllib.loads(done.out)["problem"] == "truck-scheduling"
    mapping = done.out.replace('"?"', '"in"', 1).replace('"?"', '"out"')
    mapping = mapping.replace("# { door = ?, side = ? }", '{ door = 1, side = "both" }')

    result = crossdock.solve(read(tmp_path, text, mapping), evaluations=500)
    assert result.best.objectives == {"service_time": 30 + 20 + 45, "storage_time": 0}


def test_a_file_that_has_our_headings_gets_no_first_mapping(tmp_path):
    crossdock.write(crossdock.read("example:shift-small"), tmp_path / "day")
    doors = tmp_path / "day" / "doors.csv"
    doors.write_text(doors.read_text().replace("inbound", "sideways"))
    done = run("convert", tmp_path / "day", tmp_path / "clean.json")
    assert (done.code, done.out) == (2, "")


def test_cargo_and_its_times_may_be_missing_only_from_appointments():
    data = as_data(crossdock.read("example:shift-small"))
    with pytest.raises(crossdock.InputError, match="the table 'cargo' is missing"):
        crossdock.read({key: value for key, value in data.items() if key != "cargo"})
    with pytest.raises(crossdock.InputError, match="load_time: it is missing"):
        crossdock.read(data, settings={"load_time": None})


def test_rows_with_no_name_are_faulted_once_and_not_compared(tmp_path):
    nameless = LOADS.replace("Leeds", "").replace("Derby", "")
    with pytest.raises(crossdock.InputError, match=r"line 2, column 'In' \(truck\)") as raised:
        read(tmp_path, nameless, tomllib.loads(SHIFT))
    lines = str(raised.value).splitlines()
    assert len(lines) == len(set(lines))
    assert all("the value is missing" in line for line in lines)
