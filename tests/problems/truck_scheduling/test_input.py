import datetime as dt
import warnings

import pytest

import crossdock
from crossdock.problems.instances import as_data
from crossdock.tables.values.times import moment
from days import case, points


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d["cargo"][1].update(to="OT9"), "cargo, row 2, column to: unknown truck 'OT9'"),
        (
            lambda d: d["cargo"][0].update(to="IT2"),
            r"row 1: .*'IT1' \(inbound\) to 'IT2' \(inbound\)",
        ),
        (
            lambda d: d.update(doors=d["doors"][:2], travel=[]),
            "outbound trucks but no outbound door",
        ),
        (lambda d: d["travel"].pop(), "travel: there is no row from 'In2' to 'Out2'"),
        (
            lambda d: d["trucks"][0].update(arrival="8:75"),
            "row 1, column arrival: '8:75' is not a time",
        ),
        (
            lambda d: d["trucks"][0].update(due="2031-03-01 08:00"),
            "row 1, column due: .* has a date",
        ),
        (lambda d: d["trucks"][0].update(after="IT1"), "row 1, column after: it is its own truck"),
        (
            lambda d: d["trucks"][0].update(after=d["cargo"][0]["to"]),
            "row 1, column after: .* would wait for each other",
        ),
        (lambda d: d["settings"].pop("load_time"), "load_time: it is missing"),
        (lambda d: d["settings"].update(shift_start=7), "not a time of day"),
    ],
)
def test_bad_input_is_named(spoil, message):
    data = case("4")
    spoil(data)
    with pytest.raises(crossdock.InputError, match=message):
        crossdock.read(data)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("8:30", "08:30"),
        ("25:10:30", "01:10:30+1"),
        ("01:10 (+1)", "01:10+1"),
        (dt.time(0, 0), "00:00"),
        (dt.timedelta(hours=26), "02:00+1"),
        (dt.date(2031, 3, 1), "2031-03-01 00:00"),
        ("2031-03-01T08:30:00.250", "2031-03-01 08:30:00.25"),
        ("12.5", 12.5),
    ],
)
def test_a_moment_has_one_spelling(cell, expected):
    assert moment(cell) == expected == moment(expected)


def late_day(spell):
    """Case 4 from 23:40, so that its arrivals run past midnight."""
    data = case("4")
    for table, column in (("trucks", "arrival"), ("doors", "available_from")):
        for row in data[table]:
            row[column] = spell(
                dt.datetime(2031, 2, 28, 23, 40) + dt.timedelta(minutes=row[column])
            )
    return data


@pytest.mark.parametrize(
    ("spell", "settings", "warns", "shown"),
    [
        (str, {}, False, "2031-03-01 00:"),
        (lambda when: f"{when:%H:%M}", {}, True, "+1"),
        (lambda when: f"{when:%H:%M}", {"shift_start": "22:00"}, False, "+1"),
        (lambda when: f"{when.hour or 24}:{when:%M}", {}, False, "+1"),
    ],
)
def test_a_shift_runs_past_midnight_and_shows_clock_times(spell, settings, warns, shown, tmp_path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = crossdock.read(late_day(spell), settings=settings)
    assert ["night shift" in str(warning.message) for warning in caught] == [True] * warns
    result = crossdock.solve(problem, "baseline")
    assert points(result) == points(crossdock.solve(case("4"), "baseline"))
    result.write(tmp_path)
    assert shown in (tmp_path / "door_plan.csv").read_text()
    assert crossdock.evaluate(problem, tmp_path).solutions == result.solutions
    crossdock.write(problem, tmp_path / "day.xlsx")
    with warnings.catch_warnings(action="ignore"):
        assert as_data(crossdock.read(tmp_path / "day.xlsx")) == as_data(problem)


def test_a_shift_start_at_midnight_takes_clock_times_as_they_stand():
    problem = crossdock.read(
        late_day(lambda when: f"{when:%H:%M}"), settings={"shift_start": "0:00"}
    )
    assert problem.arrays.arrival.min() == 3


@pytest.mark.parametrize("algorithm", ["auto", "nsga2", "moma", "cp-sat"])
def test_a_day_with_one_side_and_no_cargo(algorithm):
    data = case("4")
    data.update(trucks=data["trucks"][:4], doors=data["doors"][:2], cargo=[], travel=[])
    assert points(crossdock.solve(data, algorithm, evaluations=500)) == [(0, 0)]
