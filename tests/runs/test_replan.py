import pytest
from shifts import case, reference
from typer.testing import CliRunner

import crossdock
from crossdock.cli import app
from faults import FILES

pytestmark = pytest.mark.filterwarnings("ignore::crossdock.InputWarning")
OLD = reference("night")[0]["plan"]
BRIEF = {"evaluations": 100_000, "workers": 1}


def rows(plan):
    return {row["truck"]: row for row in plan["schedule"]}


def with_a_late_truck():
    """The time, and the night as it stands when the next inbound truck is 75 minutes late."""
    data, old = case("night"), rows(crossdock.evaluate(case("night"), OLD).best.plan)
    now = sorted(row["start"] for row in old.values())[25]
    inbound = (t for t in data["trucks"] if t["side"] == "inbound")
    late = min((t for t in inbound if old[t["truck"]]["start"] >= now), key=lambda t: t["arrival"])
    late["arrival"] = old[late["truck"]]["start"] + 75
    return data, old, now


@pytest.mark.parametrize("algorithm", ["auto", "lns", "nsga2"])
def test_the_past_stays_and_one_plan_changes_no_door(algorithm):
    data, old, now = with_a_late_truck()
    limit = 100_000 if algorithm == "auto" else 1000
    result = crossdock.replan(data, OLD, now, algorithm, evaluations=limit, workers=1)
    assert list(result.best.objectives) == ["lateness", "changes"]
    assert result.solutions[-1].objectives["changes"] == 0
    for solution in result.solutions:
        new = rows(solution.plan)
        for truck, row in old.items():
            if row["start"] < now:
                assert (new[truck]["door"], new[truck]["start"]) == (row["door"], row["start"])
                assert row["end"] > now or new[truck] == row
            else:
                assert new[truck]["start"] >= now
        moved = {truck for truck in old if new[truck]["door"] != old[truck]["door"]}
        listed = {r["truck"] for r in solution.details["changes"] if "door" in r["change"]}
        assert (listed, solution.objectives["changes"]) == (moved, len(moved))


def test_trucks_may_be_added_or_cancelled():
    data, old, now = with_a_late_truck()
    gone = max(old, key=lambda truck: old[truck]["start"])
    data["trucks"] = [truck for truck in data["trucks"] if truck["truck"] != gone]
    data["cargo"] = [row for row in data["cargo"] if gone not in (row["from"], row["to"])]
    data["trucks"].append({"truck": "New", "side": "inbound", "arrival": now, "extra_time": 9})
    changes = crossdock.replan(data, OLD, now, **BRIEF).best.details["changes"]
    said = {row["truck"]: row["change"] for row in changes}
    assert (said["New"], said[gone]) == ("added", "cancelled")


def test_a_truck_that_had_not_come_is_not_taken_as_started():
    data, old, now = with_a_late_truck()
    inbound = [t for t in data["trucks"] if t["side"] == "inbound"]
    absent = max(inbound, key=lambda t: old[t["truck"]]["start"] * (old[t["truck"]]["start"] < now))
    absent["arrival"] = now + 10
    result = crossdock.replan(data, OLD, now, **BRIEF)
    assert any(f"{absent['truck']} could not have started" in text for text in result.warnings)
    assert rows(result.best.plan)[absent["truck"]]["start"] >= now + 10


def test_the_command_keeps_the_trucks_at_doors_and_lists_the_changes(tmp_path):
    files, out = (FILES / "late-truck", FILES / "late-truck.plan.csv"), tmp_path / "new.json"
    flags = "--now", "23:00", "--evaluations", "50000", "--out", out
    done = CliRunner().invoke(app, ["replan", *map(str, files + flags)])
    assert done.exit_code == 0
    assert "old door" in done.stdout
    for solution in crossdock.read_result(out).solutions:
        assert min(row["old_start"] for row in solution.details["changes"]) >= 23 * 60


@pytest.mark.parametrize(
    ("problem", "plan", "now", "words"),
    [
        (case("night"), OLD, None, "needs the time"),
        (case("night"), OLD, "soon", "now: "),
        (case("night"), {"schedule": [{"truck": "Z", "door": "D", "start": 1}]}, 9, "none of this"),
        ("example:terminal", OLD, 9, "no clock to re-plan by"),
    ],
)
def test_what_cannot_be_replanned_is_refused(problem, plan, now, words):
    with pytest.raises(crossdock.InputError, match=words):
        crossdock.replan(problem, plan, now)
