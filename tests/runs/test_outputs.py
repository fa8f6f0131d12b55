import base64
import json
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import crossdock
from helpers import CASES, small_terminal
from outside import PALLETS, Pallets

PROBLEM = crossdock.read("example:terminal-trucks")


@pytest.fixture(scope="module")
def result():
    return crossdock.solve(PROBLEM, "ga", evaluations=300)


@pytest.mark.parametrize("form", ["plan.json", "plan.xlsx", "plan"])
def test_a_result_in_any_table_form_is_a_plan(result, tmp_path, form):
    result.write(tmp_path / form)
    assert crossdock.evaluate(PROBLEM, tmp_path / form).solutions == result.solutions


def test_one_csv_file_is_a_plan_and_derived_columns_are_ignored(result, tmp_path):
    result.write(tmp_path)
    path = tmp_path / "assignments.csv"
    path.write_text(path.read_text().replace("inbound", "nonsense"))
    assert crossdock.evaluate(PROBLEM, path).solutions == result.solutions


def test_a_plan_with_an_unknown_name_is_bad_input():
    rows = {"assignments": [{"site": "O1", "door": "In1"}, {"site": "O2", "door": "Inn2"}]}
    with pytest.raises(
        crossdock.InputError, match=r"row 2, column door: unknown door 'Inn2'.*'In2'"
    ):
        crossdock.evaluate(PROBLEM, rows)


def test_the_json_form_holds_what_scripts_rely_on(result, tmp_path):
    result.write(tmp_path / "r.json")
    data = json.loads((tmp_path / "r.json").read_text())
    fixed = {"format": 1, "problem": "door-assignment", "status": "feasible", "algorithm": "ga"}
    assert (
        data.items() >= (fixed | {"seed": 1, "evaluations": 300, "stopped": "evaluations"}).items()
    )
    assert data["solutions"][0].keys() >= {"objectives", "violations", "plan"}
    assert data["versions"].keys() >= {"crossdock", "python", "pymoo", "pyvrp", "scipy", "moocore"}
    assert crossdock.read_result(tmp_path / "r.json") == result


def test_the_least_result_opens_and_a_newer_format_is_refused(tmp_path):
    reference = crossdock.read_result(CASES / "door-assignment-trucks-small.reference.json")
    assert reference.best.objectives == {"cost": 408076}
    (tmp_path / "r.json").write_text('{"format": 2}')
    with pytest.raises(crossdock.InputError, match="too new"):
        crossdock.read_result(tmp_path / "r.json")


def test_a_result_with_no_plan_replaces_the_plan_in_its_folder(tmp_path):
    data = small_terminal()
    crossdock.solve(data).write(tmp_path)
    data["flows"][0]["trips"] = 99
    crossdock.solve(data).write(tmp_path)
    assert "In1" not in "".join(path.read_text() for path in tmp_path.iterdir())


def test_names_stay_text_on_the_page_and_in_its_picture(tmp_path):
    name, data = r"</script><b>$\x$&", small_terminal()
    data["flows"][2]["from"] = name
    crossdock.solve(data).write(tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert "<b>" not in page
    assert r"&lt;/script&gt;&lt;b&gt;$\x$&amp;" in page
    assert not re.search("https?:", page)
    picture = ElementTree.fromstring(base64.b64decode(re.search('base64,([^"]+)', page)[1]))
    assert {name, "12 / 12"} <= set(picture.itertext())


def test_a_broken_plan_can_be_drawn(tmp_path):
    rows = {"assignments": [{"site": "A", "door": "In1"}, {"site": "B", "door": "In1"}]}
    crossdock.evaluate(small_terminal(), rows).write(tmp_path / "plan.svg")
    assert "17 / 12 over" in (tmp_path / "plan.svg").read_text()


@pytest.mark.parametrize("form", ["r.json", "r.xlsx", "r.html", "r"])
def test_a_users_problem_is_written_too_though_its_plan_holds_numpy_numbers(tmp_path, form):
    crossdock.solve(crossdock.read(PALLETS, problem=Pallets)).write(tmp_path / form)
    assert (tmp_path / form).exists()


class Awkward(crossdock.Problem):
    """Its table names do not suit Excel, and not all its values are finite numbers."""

    name = "awkward"
    genome = crossdock.Genome(crossdock.Integers(0, [3]))
    names = (
        "the number of pallets that go on each truck",
        "the number of pallets that go on board",
    )
    names += ("in/out [a]", "summary", "History")
    plan_tables = tuple(
        crossdock.Schema(n, (crossdock.Column("n", crossdock.whole),)) for n in names
    )

    def decode(self, genes):
        return {name: [{"n": int(genes[0]) + place}] for place, name in enumerate(self.names)}

    def check(self, plan):
        odd = {"most": math.inf, "least": -np.inf, "mean": np.float32("nan"), "NaN": "Infinity"}
        cost = {"cost": sum(rows[0]["n"] for rows in plan.values())}
        return crossdock.Solution(
            cost, [], plan, {"room": math.inf}, {"limits": [odd | {"a": {1}}]}
        )


@pytest.mark.parametrize("name", ["r.xlsx", "folder", "r.json"])
def test_awkward_names_and_numbers_are_written_and_read_back(name, tmp_path):
    result = crossdock.solve(Awkward())
    result.write(tmp_path / name)
    result.write(tmp_path / "r.html")
    assert crossdock.evaluate(Awkward(), tmp_path / name).best.plan == result.best.plan
    if name == "r.json":
        json.loads((tmp_path / name).read_text(), parse_constant=pytest.fail)
        (row,) = crossdock.read_result(tmp_path / name).best.details["limits"]
        assert list(row.values())[:4] == [math.inf, -math.inf, "NaN", "Infinity"]
    if name == "r.xlsx":
        book = CalamineWorkbook.from_path(tmp_path / name)
        assert book.get_sheet_by_name("limits").to_python()[1][:3] == ["inf", "-inf", "nan"]
        assert "history" not in map(str.lower, book.sheet_names)
