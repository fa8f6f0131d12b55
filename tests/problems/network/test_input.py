import pytest

import crossdock
from networks import case


def spoilt(name, spoil):
    data = case(name)
    spoil(data)
    return data


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        (
            "location",
            lambda d: d["suppliers"][0].update(latest=3),
            "row 1, column earliest: the window ends in period 3",
        ),
        (
            "location",
            lambda d: d["settings"].update(periods=3),
            "row 1, column earliest: period 4 is past the last",
        ),
        (
            "location",
            lambda d: d["docks"][1].update(latitude=91, longitude=0),
            "row 2, column latitude: 91 is beyond the limit",
        ),
        ("location", lambda d: d["docks"][1].pop("y"), "row 2: give both x and y"),
        ("routing", lambda d: d["retailers"][0].update(retailer="S1"), "'S1' is also a supplier"),
        (
            "routing",
            lambda d: d["retailers"][1].update(dock="X9"),
            "row 2, column dock: unknown dock 'X9'",
        ),
        ("routing", lambda d: d.update(fleet=d["fleet"][:2]), "no delivery vehicle"),
        (
            "routing",
            lambda d: d.update(distances=[{"from": "X1", "to": "Q", "distance": 1}]),
            "unknown supplier, retailer or dock 'Q'",
        ),
    ],
)
def test_bad_input_is_named(name, spoil, message):
    with pytest.raises(crossdock.InputError, match=message):
        crossdock.read(spoilt(f"{name}-small", spoil))


@pytest.mark.parametrize(
    ("name", "spoil", "note"),
    [
        (
            "routing",
            lambda d: d["suppliers"][1].update(quantity=91),
            "supplier S2 has 91, but no pickup vehicle carries over 90",
        ),
        (
            "routing",
            lambda d: [v.update(max_time=60) for v in d["fleet"]],
            "cannot be reached from a dock and back within the time limit",
        ),
        (
            "routing",
            lambda d: d["retailers"][0].update(quantity=60),
            "need 171, but the suppliers have only 164: 7 short",
        ),
        (
            "routing",
            lambda d: d["fleet"][0].update(count=1),
            "the pickup fleet is too small: it carries 135 of 164",
        ),
        (
            "routing",
            lambda d: d["settings"].update(horizon=200),
            "the farthest supplier and retailer take",
        ),
        (
            "location",
            lambda d: d["settings"].update(budget=2000),
            "budget of 2000 is too small: the cheapest dock costs 2368",
        ),
        (
            "location",
            lambda d: [r.update(earliest=1, latest=1) for r in d["retailers"]],
            "by period 1, the retailers need",
        ),
        (
            "location",
            lambda d: [r.update(storage=5) for r in d["docks"]],
            "have a storage of 30 at most",
        ),
        (
            "location",
            lambda d: [r.update(throughput=50) for r in d["docks"]],
            "have a throughput of 300 at most",
        ),
    ],
)
def test_a_cause_that_can_be_seen_is_named_before_any_search(name, spoil, note):
    result = crossdock.solve(spoilt(f"{name}-small", spoil))
    assert (result.status, result.evaluations) == ("infeasible", 0)
    assert note in "\n".join(result.notes)


def test_with_no_plan_and_no_proof_the_nearest_plans_faults_are_given():
    data = spoilt("location-small", lambda d: None)
    result = crossdock.solve(data, "random-search", evaluations=1, repair=False)
    assert result.status == "unknown"
    assert "in the nearest plan" in result.notes[1]
