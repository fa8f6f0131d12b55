"""An instance is the same in every form."""

import json

import pytest
from hypothesis import given, settings
from python_calamine import CalamineWorkbook

import crossdock
from crossdock.problems.instances import as_data
from crossdock.tables.files.atomic import replacing
from helpers import random_terminal, seeds, small_terminal
from outside import PALLETS, Pallets

FORMS = ["x.json", "x.xlsx", "folder"]


@pytest.mark.parametrize("form", FORMS)
@given(seed=seeds)
@settings(max_examples=15)
def test_round_trip(tmp_path_factory, form, seed):
    problem, path = crossdock.read(random_terminal(seed)), tmp_path_factory.mktemp("t") / form
    crossdock.write(problem, path)
    assert as_data(crossdock.read(path)) == as_data(problem)


@pytest.mark.parametrize("form", FORMS)
def test_settings_survive_and_can_be_overridden(tmp_path, form):
    crossdock.write(crossdock.read(PALLETS, problem=Pallets), tmp_path / form)
    assert crossdock.read(tmp_path / form, problem=Pallets).instance.settings == {"payload": 10}
    changed = crossdock.read(tmp_path / form, problem=Pallets, settings={"payload": "7.5"})
    assert changed.instance.settings == {"payload": 7.5}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["=1+1", "'=1", "-A", "007", "NA", 'a,"b";\nc', "Łódź 東京"])
def test_names_stay_text(tmp_path, form, name):
    data = small_terminal()
    data["flows"][2]["from"] = name
    crossdock.write(crossdock.read(data), tmp_path / form)
    assert crossdock.read(tmp_path / form).terminal.sides[0].sites == ["A", name]


def test_no_spreadsheet_gets_a_formula(tmp_path):
    data = small_terminal()
    data["flows"][2]["from"] = "=1+1"
    for form in FORMS[1:]:
        crossdock.write(crossdock.read(data), tmp_path / form)
    assert "\n'=1+1," in (tmp_path / "folder" / "flows.csv").read_text()
    sheet = CalamineWorkbook.from_path(tmp_path / "x.xlsx").get_sheet_by_name("flows")
    assert sheet.to_python()[3][0] == "=1+1"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", [";", "\t"])
def test_csv_files_as_spreadsheets_save_them(tmp_path, encoding, separator):
    problem = crossdock.read(small_terminal())
    crossdock.write(problem, tmp_path)
    for path in list(tmp_path.iterdir()):
        header, _, rows = path.read_text().replace(",", separator).partition("\n")
        path.unlink()
        renamed = path.with_stem(path.stem.title().replace("_", " "))
        renamed.write_text(f"\n{header.upper()}\n{rows}{separator}\n", encoding, newline="\r\n")
    assert as_data(crossdock.read(tmp_path)) == as_data(problem)


def test_a_number_and_its_text_are_one_name():
    data = json.loads(
        json.dumps(small_terminal()).replace('"In1"', "12", 1).replace('"In1"', "12.0")
    )
    assert crossdock.read(data).terminal.sides[0].doors == ["12", "In2"]


def test_the_problem_is_told_by_its_tables():
    data = small_terminal()
    del data["problem"]
    assert crossdock.read(data).name == "door-assignment"


def test_writing_over_a_folder_leaves_no_stale_table(tmp_path):
    crossdock.write(crossdock.read("example:terminal-trucks"), tmp_path)
    crossdock.write(crossdock.read(small_terminal()), tmp_path)
    assert crossdock.read(tmp_path).trucks == []


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")

    def write_half():
        with replacing(path) as draft:
            draft.write_text("ne")
            raise OSError(28, "No space left on device")

    with pytest.raises(crossdock.InputError, match="No space left"):
        write_half()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("plan.json", "old")]
