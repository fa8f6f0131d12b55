import json

import pytest

import crossdock
from crossdock.problems.instances import as_data
from faults import tables
from shippers import case

EXAMPLE = "example:transshipment-aiello"


@pytest.fixture(scope="module")
def paper():
    return crossdock.study(EXAMPLE, sweep={"truck_capacity": [30, 110]})


def test_the_papers_tables_12_and_13(paper):
    def means(strategy):
        return [row["mean"] for row in paper.demand if row["strategy"] == strategy]

    assert means("cross-dock") == pytest.approx(
        [2324.7, 2380.94, 2457.59, 2539.5, 2634.7], rel=0.004
    )
    # At +10% the paper has 3048.2, where its own series stops rising.
    assert means("direct") == pytest.approx([3010.4, 3024.0, 3037.56, 3050.5, 3066.5], rel=0.003)


def test_the_verdict_has_a_paired_interval(paper):
    best, same, direct = paper.strategies
    assert (paper.winner, same["strategy"], same["extra"]) == ("cross-dock", "mixed", 0)
    assert direct["extra"] == pytest.approx(direct["mean"] - best["mean"])
    assert 0 < direct["extra_half_width"] < best["half_width"]
    assert paper.verdict.startswith("Cross-dock wins")
    assert "19.2%, against direct" in paper.verdict
    assert paper.results["direct"].best.estimate["mean"] == pytest.approx(direct["mean"])


def test_a_sweep_plans_anew(paper):
    winners = [(row["value"], row["strategy"], row["planned"]) for row in paper.sweep[::3]]
    assert winners == [
        (30, "direct", pytest.approx(3393.12)),
        (110, "cross-dock", pytest.approx(2060.06)),
    ]


def test_a_winner_that_loses_as_demand_moves():
    found = crossdock.study(EXAMPLE, demand=[60], replications=2000)
    assert found.verdict.endswith("Cross-dock loses when demand moves by +60%.")


def test_a_strategy_with_no_plan_is_shown_and_the_others_go_on(opened):
    data = as_data(crossdock.read(EXAMPLE))
    del data["lanes"][0]
    found = crossdock.study(data, replications=500)
    assert found.strategies[-1] == {"strategy": "cross-dock", "status": "infeasible"}
    text = opened(found).inner_text("body")
    assert "Cross-dock has no feasible plan." in text
    assert "client C1 is short of all its 30 of P1" in text


def test_with_no_std_costs_are_exact_and_simulation_is_refused():
    data = case("small")
    for row in data["demand"]:
        del row["std"]
    found = crossdock.study(data)
    assert found.verdict.startswith(
        "Mixed wins, at a cost of 3,923.05. It saves 1,053.83, or 21.2%"
    )
    assert "no demand has a std" in found.notes[0]
    with pytest.raises(crossdock.InputError, match="no demand has a std"):
        crossdock.study(data, replications=100)


def test_a_precision_holds_for_every_strategy():
    rows = crossdock.study(EXAMPLE, demand=[], precision=5).strategies
    assert 4 < max(row["half_width"] for row in rows) <= 5


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"sweep": {"capacity": [1]}}, "nearest is 'truck_capacity'"),
        ({"sweep": {"truck_capacity": [0]}}, "0 is not above 0"),
        ({"demand": [-101]}, "Give -100 or more"),
        ({"problem": "example:terminal"}, "a study is of transshipment"),
    ],
)
def test_bad_input(options, expected):
    with pytest.raises(crossdock.InputError, match=expected):
        crossdock.study(**{"problem": EXAMPLE} | options)


def test_its_files(paper, opened, tmp_path):
    for name in ("study.json", "study.xlsx", "folder"):
        paper.write(tmp_path / name)
    assert json.loads((tmp_path / "study.json").read_text())["winner"] == "cross-dock"
    plan = tmp_path / "folder" / "cross-dock shipments.csv"
    assert crossdock.evaluate(EXAMPLE, plan).status == "feasible"
    page = opened(paper)
    assert page.inner_text(".verdict") == paper.verdict
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 6
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("document.documentElement.scrollWidth <= 375")


@pytest.mark.parametrize("std", ["", 0.2, 0.6])
def test_small_orders_move_by_the_share_that_is_asked_for(std):
    data = tables("study-small-orders")
    data["demand"] = [row | {"std": std} for row in data["demand"]]
    study = crossdock.study(data, evaluations=100, replications=20_000 if std else None)
    direct = {row["change"]: row["variable"] for row in study.demand if row["strategy"] == "direct"}
    expected = {change: 24 * 10 * (1 + change / 100) for change in (-10, -5, 0, 5, 10)}
    assert direct == pytest.approx(expected, rel=3e-3 if std else 1e-12)
