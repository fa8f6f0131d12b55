import pytest

from faults import said, tables


def day(arrivals=(), opens="", **settings):
    data = tables("door-opens-after-midnight")
    data["doors"][0]["available_from"] = opens
    for truck, time in zip(data["trucks"], arrivals, strict=False):
        truck["arrival"] = time
    return data | {"settings": data["settings"] | settings}


@pytest.mark.parametrize(
    ("source", "how", "words"),
    [
        ("door-opens-after-midnight", {}, "D1 at 01:00 counts as before the first arrival"),
        ("truck-before-shift-start", {"shift_start": "22:00"}, "next day, and so does A at 21:50"),
        ("truck-without-cargo", {}, "no cargo for 'E'"),
        (day(opens="21:00", shift_start="22:00"), {}, "next day, and so does D1 at 21:00"),
        (day(["01:00"] * 5, opens="23:00"), {}, "D1 at 23:00 counts as after the last arrival"),
        (day(["16:00", "05:00", "00:30"]), {}, "none comes between 05:00 and 16:00"),
        (day(["2031-03-01 22:00"]), {}, "Those without count from 2031-03-01"),
        (day(["00:30"]), {}, "look like a night shift"),
    ],
)
def test_a_guess_is_said(source, how, words):
    (warning,) = said(source, settings=how)
    assert words in warning


@pytest.mark.parametrize(
    "source",
    [
        day(),
        day(opens="21:00"),
        day(opens="01:00+1"),
        day(["01:00"], opens="01:00", shift_start="22:00"),
        day(["21:50+1"], shift_start="22:00"),
        day(["16:00", "05:00", "00:30"], shift_start="00:00"),
    ],
)
def test_what_is_clear_is_not_questioned(source):
    assert said(source) == []
