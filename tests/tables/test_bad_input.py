"""Each message gives the file, the table, the row and the fix."""

import json

import pytest

import crossdock
from crossdock import InputError, InputWarning
from helpers import OUTSIDE, small_terminal
from spreadsheets import as_xlsx, grids_of


def message(tmp_path, data):
    path = tmp_path / "dock.json"
    path.write_text(data if isinstance(data, str) else json.dumps(data))
    with pytest.raises(InputError) as caught:
        crossdock.read(path)
    assert str(caught.value).startswith(str(path))
    return str(caught.value)


@pytest.mark.parametrize(
    ("table", "column", "value", "expected"),
    [
        ("flows", "trips", -1, "0 or more"),
        ("flows", "trips", float("nan"), "not a finite number"),
        ("flows", "trips", "1e999", "not a finite number"),
        ("flows", "trips", 1e200, "larger unit"),
        ("flows", "trips", "1,5,", "not a number"),
        ("flows", "trips", True, "not a number"),
        ("flows", "trips", " ", "Fill it in"),
        ("flows", "to", ["Y"], "not a name"),
        ("doors", "side", "inbund", "nearest is 'inbound'"),
        ("distances", "to", "Otu2", "nearest is 'Out2'"),
        ("distances", "from", "Out1", "unknown inbound door"),
    ],
)
def test_a_bad_cell(tmp_path, table, column, value, expected):
    data = small_terminal()
    data[table][1][column] = value
    text = message(tmp_path, data)
    assert f"table {table}, row 2, column {column}:" in text
    assert expected in text


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda d: d.pop("flows"), "'flows' is missing. Add it with the columns from, to, trips"),
        (lambda d: d.update(flow=d.pop("flows")), "Rename 'flow'"),
        (lambda d: d.update(flows=[]), "table flows: there are no rows"),
        (lambda d: d.update(flows={"A": 1}), "table flows: a table must be a list"),
        (lambda d: d.update(flows=[1]), "table flows, row 1: a row must look like"),
        (lambda d: [r.pop("trips") for r in d["flows"]], "flows: the column 'trips' is missing"),
        (lambda d: d["doors"].append(d["doors"][1]), "doors, row 5: a duplicate of row 2"),
        (lambda d: d["distances"].pop(), "no row from 'In2' to 'Out2'"),
        (lambda d: d.update(doors=d["doors"][:2], distances=[]), "no outbound door"),
        (
            lambda d: d.update(origins=[{"origin": "A"}]),
            "flows, row 3, column from: unknown origin",
        ),
        (lambda d: d.update(problem="door-asignment"), "nearest is 'door-assignment'"),
        (lambda d: d.update(settings={"horizon": 1}), "unknown setting 'horizon'"),
        (
            lambda d: d.update(truck_costs=[{"truck": "T", "site": "X", "door": "In1", "cost": 1}]),
            "truck_costs, row 1, column site: 'In1' is an inbound door: unknown origin 'X'",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*ignored the table")
def test_a_bad_table(tmp_path, change, expected):
    data = small_terminal()
    change(data)
    assert expected in message(tmp_path, data)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{\n"doors": [,]}', "line 2, column 11"),
        ('{"doors": [], "doors": []}', "stands twice"),
        ("[" * 100_000, "nested too deeply"),
        ("[]", "expected named tables"),
        ("{}", "--problem"),
    ],
    ids=range(5),
)
def test_bad_json(tmp_path, text, expected):
    assert expected in message(tmp_path, text)


def test_rows_are_counted_as_the_file_shows_them(tmp_path):
    crossdock.write(crossdock.read(small_terminal()), tmp_path)
    (tmp_path / "flows.csv").write_text("from,to,trips\n\nA,X,1\nA,Y,-2\n")
    with pytest.raises(InputError, match=r"flows\.csv, line 4, column trips"):
        crossdock.read(tmp_path)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (["horizon", 1], "cell A2: unknown setting"),
        (["encoding", "utf-8"], "cell A2: the encoding"),
        (["decimal_mark", "dash"], "cell B2, setting decimal_mark"),
    ],
)
def test_a_settings_fault_names_the_cell_to_mend(tmp_path, row, expected):
    grids = grids_of(small_terminal()) | {"settings": [["setting", "value"], row]}
    path = as_xlsx(tmp_path, grids)
    with pytest.raises(InputError, match=expected):
        crossdock.read(path)


def test_a_decimal_comma_is_never_read_as_two_cells(tmp_path):
    crossdock.write(crossdock.read(small_terminal()), tmp_path)
    (tmp_path / "flows.csv").write_text("from,to,trips\nA,X,1\nA,Y,2,5\n")
    with pytest.raises(InputError, match="line 3: '5' stands in a column that has no heading"):
        crossdock.read(tmp_path)


def test_a_misspelt_optional_name_is_a_warning():
    data = json.loads(json.dumps(small_terminal()).replace("capacity", "capacty"))
    with pytest.warns(InputWarning, match="'capacty' is ignored.*'capacity'"):
        crossdock.read(data)
    with pytest.warns(InputWarning, match="'truck_cost' is ignored.*'truck_costs'"):
        crossdock.read({**small_terminal(), "truck_cost": []})


def test_an_instance_cannot_import_code(tmp_path):
    assert "unknown problem" in message(tmp_path, {"problem": f"{OUTSIDE}:Pallets"})
