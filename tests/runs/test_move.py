"""Moving one item by hand: the rest keeps its choices, and the checker says what it costs."""

import functools

import numpy as np
import pytest

import crossdock
from commands import run

pytestmark = pytest.mark.filterwarnings("ignore::crossdock.InputWarning")

DAY = {
    "problem": "truck-scheduling",
    "settings": {"objectives": "service_time"},
    "doors": {"door": ["1", "2", "3"], "side": ["inbound", "inbound", "outbound"]},
    "trucks": [
        {"truck": "A", "side": "inbound", "arrival": "08:00", "extra_time": 30},
        {"truck": "B", "side": "inbound", "arrival": "08:10", "extra_time": 20},
    ],
}
PLAN = {
    "schedule": [
        {"truck": "A", "door": "1", "start": "08:00"},
        {"truck": "B", "door": "2", "start": "08:10"},
    ]
}


@functools.cache
def solved(example):
    problem = crossdock.read(f"example:{example}")
    options = {} if example == "shift" else {"prove": False}
    return problem, crossdock.solve(problem, evaluations=3000, workers=1, **options)


def column(result, table, key, value):
    return {row[key]: row[value] for row in result.best.plan[table]}


def test_a_truck_waits_for_its_turn_at_its_new_door():
    result = crossdock.move(DAY, PLAN, "b", to=1)
    assert column(result, "schedule", "truck", "start") == {"A": 480, "B": 510}
    assert (result.start["objectives"], result.best.objectives) == (
        {"service_time": 50},
        {"service_time": 70},
    )
    assert result.notes == ["another start for 1 truck: B +20 min."]


def test_at_a_given_time_the_others_make_way():
    result = crossdock.move(DAY, PLAN, "B", to="1", at="08:15")
    assert column(result, "schedule", "truck", "start") == {"A": 515, "B": 495}


@pytest.mark.parametrize(
    ("to", "at", "rule"), [("3", None, "an outbound door"), (None, "08:05", "before it arrives")]
)
def test_a_move_that_breaks_a_rule_is_made_and_says_so(to, at, rule):
    result = crossdock.move(DAY, PLAN, "B", to, at)
    assert result.status == "infeasible"
    assert rule in result.best.violations[0]


@pytest.mark.parametrize("example", ["shift", "night-shift", "hub-night"])
def test_trucks_keep_their_doors_and_never_share_one(example):
    problem, before = solved(example)
    rows = [row for row in before.best.plan["schedule"] if row["door"]]
    rng = np.random.default_rng(1)
    kept = 0
    for one, other in rng.choice(rows, (12, 2)):
        assert crossdock.move(problem, before, one["truck"], one["door"]).best == before.best
        after = crossdock.move(problem, before, one["truck"], other["door"])
        doors = column(before, "schedule", "truck", "door") | {one["truck"]: other["door"]}
        assert column(after, "schedule", "truck", "door") == doors
        assert crossdock.evaluate(problem, after).best.objectives == after.best.objectives
        clashes = [v for v in after.best.violations if "has it until" in v or "changeover" in v]
        assert all(one["truck"] in clash for clash in clashes)
        assert not any("forklifts" in violation for violation in after.best.violations)
        kept += not clashes
    assert kept >= 9


def test_a_shipment_changes_its_trailer_or_is_missed():
    problem, before = solved("hub-night")
    loads = column(before, "loads", "shipment", "truck")
    shipment = next(name for name in loads if loads[name])
    after = crossdock.move(problem, before, shipment, "missed")
    assert column(after, "loads", "shipment", "truck") == loads | {shipment: None}
    back = crossdock.move(problem, after, shipment, loads[shipment])
    assert column(back, "loads", "shipment", "truck") == loads
    in_the_yard = crossdock.move(problem, before, loads[shipment], "yard")
    assert loads[shipment] not in column(in_the_yard, "loads", "shipment", "truck").values()


def test_a_truck_moves_in_a_plan_that_has_a_past():
    later = crossdock.replan(DAY, PLAN, "08:05", evaluations=200)
    after = crossdock.move(DAY, later, "B", "1")
    assert after.status == "feasible"
    assert after.best.plan["past"] == later.best.plan["past"]


def tours(result, item):
    found = {}
    for row in result.best.plan["stops"]:
        found.setdefault((row["route"], row.get("side")), []).append(row[item])
    return found


@pytest.mark.parametrize(
    ("example", "item"), [("region", "site"), ("van-rounds", "site"), ("orders", "request")]
)
def test_a_stop_goes_to_its_best_place_and_the_others_keep_their_order(example, item):
    problem, before = solved(example)
    last = before.best.plan["stops"][-1]
    name = last[item]
    route = next(r["route"] for r in before.best.plan["stops"][::-1] if r["route"] != last["route"])
    moved = f"{name}.{last['side']}" if item == "request" else name
    after = crossdock.move(problem, before, moved, route)
    target = route, last.get("side")
    assert name in tours(after, item)[target]

    def others(result):
        left = {key: [n for n in own if n != name] for key, own in tours(result, item).items()}
        return {key: own for key, own in left.items() if own}

    assert others(after) == others(before)
    ranks = []
    for place in range(len(tours(after, item)[target])):
        given = crossdock.move(problem, before, moved, route, at=place + 1)
        assert tours(given, item)[target][place] == name
        ranks.append((len(given.best.violations), given.best.objectives["cost"]))
    assert (len(after.best.violations), after.best.objectives["cost"]) == min(ranks)
    alone = crossdock.move(problem, before, name, "new")
    assert [name] in tours(alone, item).values()


def test_a_site_is_left_out_and_taken_back():
    problem, before = solved("van-rounds")
    row = before.best.plan["stops"][0]
    without = crossdock.move(problem, before, row["site"], "unserved")
    assert row["site"] not in column(without, "stops", "site", "route")
    assert row["site"] in column(
        crossdock.move(problem, without, row["site"], "new"), "stops", "site", "route"
    )


@pytest.mark.parametrize(
    ("example", "group"),
    [("terminal", "door"), ("terminal-trucks", "door"), ("region-docks", "dock")],
)
def test_one_site_is_assigned_elsewhere(example, group):
    problem, before = solved(example)
    rows = before.best.plan["assignments"]
    to = next(row[group] for row in rows if row[group] != rows[0][group])
    after = crossdock.move(problem, before, rows[0]["site"], to)
    wanted = column(before, "assignments", "site", group) | {rows[0]["site"]: to}
    assert column(after, "assignments", "site", group) == wanted


def test_a_client_is_served_direct():
    problem, before = solved("shippers")
    client = next(row["client"] for row in before.best.plan["shipments"] if row["dock"])
    rows = crossdock.move(problem, before, client, "direct").best.plan["shipments"]
    assert not any(row["dock"] for row in rows if row["client"] == client)
    assert len(rows) == len(before.best.plan["shipments"])


def test_a_grouping_puts_the_item_where_its_terms_cost_least():
    @crossdock.cost
    def jumps(group, data):
        return float(np.abs(np.diff(group.items)).sum())

    problem = crossdock.grouping(4).with_terms(jumps)
    rows = [(0, 0, 1), (2, 0, 2), (3, 0, 3), (1, 1, 1)]
    plan = {"groups": [dict(zip(("item", "group", "position"), r, strict=True)) for r in rows]}
    after = crossdock.move(problem, plan, 1, 0)
    assert [row["item"] for row in after.best.plan["groups"]] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("BB", "1"), "nearest is 'B'"),
        (("B", "11"), "nearest is '1'"),
        (("B", "1", "soon"), "--at: "),
        (("B",), "say where B goes"),
    ],
)
def test_a_wrong_name_or_time_is_refused(arguments, message):
    with pytest.raises(crossdock.InputError, match=message):
        crossdock.move(DAY, PLAN, *arguments)


def test_order_points_have_nothing_to_move():
    with pytest.raises(crossdock.InputError, match="no items to move"):
        crossdock.move("example:order-points", {}, "A", "B")


def test_the_command_says_the_cost_and_the_broken_rules(tmp_path):
    day, plan = tmp_path / "day.json", tmp_path / "plan.xlsx"
    crossdock.write(crossdock.read(DAY), day)
    crossdock.evaluate(DAY, PLAN).write(plan)
    done = run("move", day, plan, "B", "--to", "1", "--out", tmp_path / "new.html")
    assert done.code == 0
    assert "this plan has 40% more" in done.out
    done = run("move", day, plan, "B", "--to", "3")
    assert done.code == 3
    assert "broken: truck B" in done.out
