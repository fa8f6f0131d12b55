"""A warning reaches whoever reads the plan."""

import warnings

import pytest
from python_calamine import CalamineWorkbook

import crossdock
from crossdock.problems.instances import PROBLEMS, examples
from faults import FILES, quietly, said, solved, tables
from helpers import small_terminal
from outside import PALLETS, Pallets


def test_an_ignored_rule_is_in_every_output(tmp_path, opened):
    result = solved("ignored-rules", "nsga2")
    (warning,) = result.warnings
    assert "the column 'departure' may hold rules" in warning
    for name in ("r.json", "r.xlsx", "r.svg", "csv"):
        result.write(tmp_path / name)
    assert crossdock.read_result(tmp_path / "r.json").warnings == [warning]
    book = CalamineWorkbook.from_path(tmp_path / "r.xlsx")
    assert book.get_sheet_by_name("warnings").to_python() == [["warning"], [warning]]
    assert ["warning", warning] in book.get_sheet_by_name("summary").to_python()
    assert warning in (tmp_path / "csv" / "warnings.csv").read_text()
    assert "'departure'" in (tmp_path / "r.svg").read_text()
    assert opened(result).locator(".warnings li").all_inner_texts() == [warning]
    assert result.pick(number=1).warnings == [warning]
    assert quietly(crossdock.evaluate, FILES / "ignored-rules", result).warnings == [warning]


def test_columns_that_look_like_rules_stand_apart_from_remarks():
    data = small_terminal()
    data["doors"][0] |= {"Carrier": "DHL", "MaxWeight": 9, "Abfahrt": "22:45", "due": None}
    rules, remarks = said(data)
    assert "columns 'MaxWeight' and 'Abfahrt' may hold rules" in rules
    assert "ignored the columns 'Carrier' and 'due'" in remarks
    assert "table 'closures' may hold rules" in said(small_terminal() | {"closures": []})[0]


def test_a_setting_outside_the_settings_is_named():
    (warning,) = said(PALLETS | {"payload": 3, "about": "x"}, problem=Pallets)
    assert "'payload' is ignored where it stands" in warning


def test_the_warnings_of_a_plan_and_of_a_users_problem_are_kept(tmp_path):
    class Doubting(Pallets):
        def __init__(self, instance):
            super().__init__(instance)
            warnings.warn("weights are in tonnes.", crossdock.InputWarning, stacklevel=2)

    with pytest.warns(crossdock.InputWarning, match="in tonnes"):
        assert crossdock.solve(crossdock.read(PALLETS, problem=Doubting)).warnings == [
            "weights are in tonnes."
        ]
    text = "site,door,é\nA,In1,\nB,In2,\nX,Out1,\nY,Out2,\n"
    (path := tmp_path / "plan.csv").write_text(text, encoding="cp1252")
    for result in (
        quietly(crossdock.evaluate, small_terminal(), path),
        quietly(crossdock.solve, small_terminal(), start=path),
    ):
        assert "was read as cp1252" in result.warnings[0]


def test_a_study_carries_them(tmp_path, opened):
    data = tables("study-small-orders") | {"Remarks": []}
    study = quietly(crossdock.study, data, evaluations=100, demand=[])
    assert study.warnings == said(data) != []
    study.write(tmp_path / "csv")
    assert "'Remarks'" in (tmp_path / "csv" / "warnings.csv").read_text()
    assert opened(study).locator(".warnings li").all_inner_texts() == study.warnings


@pytest.mark.filterwarnings("error")
def test_what_we_make_ourselves_gives_none():
    made = [crossdock.read(f"example:{name}") for name in examples()]
    made += [crossdock.generate(model, name) for model in PROBLEMS for name in model.generators]
    assert [problem.instance.warnings for problem in made] == [[]] * len(made)
