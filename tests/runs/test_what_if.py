"""What if: the changes, the table, and that more of a resource never looks worse."""

import json

import openpyxl
import pytest

import crossdock
from commands import run
from crossdock.problems.instances import as_data
from crossdock.runs.scenarios.design import scenarios_of

pytestmark = pytest.mark.filterwarnings("ignore::crossdock.InputWarning")

APPOINTMENTS = {
    "problem": "truck-scheduling",
    "settings": {"objectives": "service_time", "forklifts": 2},
    "doors": [{"door": name, "side": "inbound"} for name in ("D1", "D2", "D.3")],
    "trucks": [
        {"truck": name, "side": "inbound", "arrival": "23:50", "extra_time": 10, "Weight": 4}
        for name in "ABC"
    ],
    "closures": [{"door": "D2", "from": "22:00", "until": "22:30"}],
}


def changed(vary=None, without=()):
    scenario = scenarios_of(crossdock.read(APPOINTMENTS), vary or {}, without, False)[1]
    return as_data(scenario.problem, with_own_columns=True)


def test_each_scenario_has_the_optimum_that_is_worked_out_by_hand():
    """Three jobs of 10 minutes end after 10, 20 and 30 on one server, and so on."""
    vary = {"forklifts": [1, "+1"], "trucks.a.extra_time": ["x2"]}
    found = crossdock.what_if(APPOINTMENTS, vary, without="doors.D1,D2", evaluations=4000)
    rows = {r["scenario"]: (r["service_time"], r["service_time_change"]) for r in found.scenarios}
    assert rows == {
        "as it is": (40, 0),
        "forklifts=1": (60, 20),
        "forklifts=+1": (30, -10),
        "trucks.A.extra_time=x2": (50, 10),
        "without doors.D1, doors.D2": (60, 20),
    }
    assert list(found.to_frame()["forklifts"]) == [2, 1, 3, 2, 2]


def test_together_every_combination_is_solved():
    vary = {"forklifts": [1], "trucks.extra_time": [20]}
    found = crossdock.what_if(APPOINTMENTS, vary, together=True, evaluations=2000)
    assert sorted(row["service_time"] for row in found.scenarios) == [40, 60, 80, 120]


@pytest.mark.parametrize(
    ("name", "value", "new"),
    [
        ("trucks.arrival", "+30", "00:20+1"),
        ("trucks.arrival", "-50", "23:00"),
        ("trucks.arrival", "9:00 PM", "21:00"),
        ("Trucks.Extra Time", "-10%", 9),
        ("trucks.extra_time", "x1.25", 12.5),
        ("trucks.A.forklifts", "1", 1),
        ("trucks.Weight", "+1", 5),
    ],
)
def test_a_value_is_plain_or_relative(name, value, new):
    column = name.split(".")[-1].replace("Extra Time", "extra_time")
    assert changed({name: [value]})["trucks"][0][column] == new


def test_a_count_is_rounded_and_a_setting_can_be_cleared():
    assert changed({"forklifts": ["x1.3"]})["settings"]["forklifts"] == 3
    assert "forklifts" not in changed({"forklifts": ["none"]})["settings"]


def test_a_dropped_door_takes_its_closures_along():
    assert "closures" not in changed(without=["doors.d2"])
    assert [row["door"] for row in changed(without=["doors.D.3"])["doors"]] == ["D1", "D2"]


@pytest.mark.parametrize(
    ("vary", "without", "message"),
    [
        ({"forklift": [3]}, (), "nearest is 'forklifts'"),
        ({"extra_time": [3]}, (), "the column 'trucks.extra_time'"),
        ({"truks.due": [3]}, (), "nearest is 'trucks'"),
        ({"trucks.arival": [3]}, (), "nearest is 'arrival'"),
        ({"trucks.AA.arrival": [3]}, (), "nearest is 'A'"),
        ({"forklifts": [3, "many"]}, (), "forklifts=many: 'many' is not a number"),
        ({"trucks.arrival": ["x2"]}, (), "cannot be multiplied"),
        ({"changeover": ["+5"]}, (), "it is blank"),
        ({"forklifts": []}, (), "has no values"),
        ({}, ["doors.D11"], "nearest is 'D1'"),
        ({}, ["D1"], "name a table and a row"),
        ({}, (), "say what to change"),
    ],
)
def test_a_wrong_change_is_refused_before_any_solve(vary, without, message):
    with pytest.raises(crossdock.InputError, match=message):
        crossdock.what_if(APPOINTMENTS, vary, without=without, callback=pytest.fail)


def test_a_scenario_with_no_plan_is_a_row_with_its_reason():
    pinned = APPOINTMENTS | {"trucks": [row | {"door": "D1"} for row in APPOINTMENTS["trucks"]]}
    vary = {"trucks.A.needs": ["reefer"], "forklifts": [1]}
    rows = crossdock.what_if(pinned, vary, without="doors.D1", evaluations=1000).scenarios
    assert [row["status"] for row in rows[1::2]] == ["infeasible", "invalid"]
    assert "reefer" in rows[1]["remarks"]
    assert "unknown door 'D1'" in rows[3]["remarks"]
    assert rows[2]["service_time"] == 60


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize(
    ("example", "change"), [("night-shift", "forklifts"), ("hub-night", "crew.forklifts")]
)
def test_more_forklifts_never_look_worse_however_poor_the_search(example, change, seed):
    vary = {change: ["+2", "x0.8", "+1", "+3"]}
    found = crossdock.what_if(f"example:{example}", vary, evaluations=40, seed=seed, workers=1)
    figures = [[row[name] for name in found.objectives] for row in found.scenarios]
    assert figures == [figures[0], *sorted(figures[1:], reverse=True)]
    assert figures[1] >= figures[0] >= figures[2]


@pytest.mark.parametrize(
    ("example", "vary", "without"),
    [
        ("terminal", {"flows.trips": ["x0.5"]}, []),
        ("order-points", {"products.holding_cost": ["x2"]}, []),
        ("region-docks", {"retailers.quantity": ["x0.9"]}, ["docks"]),
        ("van-rounds", {"fleet.capacity": ["x1.2"]}, ["retailers"]),
        ("delivery-day", {"retailers.quantity": ["x0.9"]}, ["docks", "fleet"]),
        ("shippers", {"truck_capacity": ["+10"]}, ["docks", "products"]),
        ("orders", {"fleet.capacity": ["+5"]}, ["requests"]),
        ("hub-night", {"floor": ["x2"]}, ["doors", "trucks"]),
    ],
)
def test_every_model_takes_changes(example, vary, without):
    problem = crossdock.read(f"example:{example}")
    rows = [
        f"{table}.{next(iter(problem.instance[table].columns.values()))[0]}" for table in without
    ]
    options = {"validation": 4} if problem.noisy else {}
    found = crossdock.what_if(problem, vary, without=rows, evaluations=600, workers=1, **options)
    assert len(found.results) == 2 + len(without)
    for name in list(found.results)[:2]:
        assert found.results[name].best.feasible


def test_terms_go_into_every_scenario():
    @crossdock.cost
    def heavy(group, data):
        return 100.0 * len(group.items)

    problem = crossdock.read(APPOINTMENTS).with_terms(heavy)
    rows = crossdock.what_if(problem, {"forklifts": [1]}, evaluations=500).scenarios
    assert [row["service_time"] for row in rows] == [340, 360]


def test_ctrl_c_keeps_the_scenarios_that_are_done():
    def interrupt(progress):
        if progress.fraction > 0.2:
            raise KeyboardInterrupt

    vary = {"forklifts": [4, 6, 7, 8]}
    found = crossdock.what_if("example:night-shift", vary, evaluations=2000, callback=interrupt)
    assert found.interrupted
    assert found.scenarios[0]["status"] == "feasible"
    assert found.scenarios[-1]["status"] == "not solved"


def test_the_command_writes_every_form_and_keeps_text_as_text(tmp_path):
    doors = [{"door": "<b>=1", "side": "inbound"}, *APPOINTMENTS["doors"][1:]]
    (tmp_path / "day.json").write_text(json.dumps(APPOINTMENTS | {"doors": doors}))
    outputs = [f"--out={tmp_path / name}" for name in ("a.json", "a.xlsx", "a.html", "a")]
    changes = "--vary", "forklifts=1,+1", "--without", "doors.<b>=1"
    done = run("what-if", tmp_path / "day.json", *changes, "--evaluations", 2000, *outputs)
    assert done.code == 0
    assert "+50%" in done.out
    assert json.loads((tmp_path / "a.json").read_text())["scenarios"][2]["service_time"] == 30
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["scenarios"].max_row == 5
    assert "<b>=1" not in (tmp_path / "a.html").read_text()
    assert (tmp_path / "a" / "scenarios.csv").read_text().startswith("scenario,forklifts,without,")
