"""The wide table, the figures, the curves and the measures of a front."""

import csv
import re
import statistics

import numpy as np
import pypdf
import pytest

import crossdock
from crossdock.runs.reports.front_measures import coverage, spacing, spread
from crossdock.runs.reports.statistics import RankTests, blocks_needed

ODD = "a_1 & $50% #{x}"


def table(folder, name):
    with (folder / "tables" / f"{name}.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_wide_table_is_that_of_the_runs_with_its_winners_in_bold(folder):
    runs = crossdock.read_runs(folder)
    labels = list(dict.fromkeys(run["algorithm"] for run in runs))
    text = (folder / "tables" / "results.tex").read_text()
    assert r"a\_1 \& \$50\% \#\{x\}" in text
    for row, best in zip(table(folder, "results"), (min, max), strict=True):
        means = []
        for label in labels:
            own = [r for r in runs if (r["instance"], r["algorithm"]) == (row["instance"], label)]
            values = [run[row["measure"]] for run in own]
            means.append(statistics.mean(values))
            found = [float(row[f"{label} {name}"]) for name in ("best", "mean", "deviation")]
            assert found == pytest.approx([best(values), means[-1], statistics.stdev(values)])
        cells = re.search(rf"^{row['instance']} & (.*)", text, re.M)[1].split(" & ")
        assert ["textbf" in cell for cell in cells[1::4]] == [m == best(means) for m in means]


def test_each_figure_is_one_column_wide_and_keeps_names_as_text(folder):
    names = {path.stem for path in folder.glob("figures/*.pdf")}
    assert names == {path.stem for path in folder.glob("figures/*.svg")}
    assert names == {
        *("ranks", "gaps", "time-to-target", "convergence-seconds", "convergence-evaluations"),
        *("main-effects-1-ga", "fronts-1-truck-scheduling"),
    }
    for name in names:
        (page,) = pypdf.PdfReader(folder / "figures" / f"{name}.pdf").pages
        assert float(page.mediabox.width) == pytest.approx(3.4 * 72)
        assert ("population=10" if "effects" in name else ODD) in page.extract_text()


def test_each_curve_improves_and_ends_at_its_run(folder):
    curves = crossdock.read_curves(folder).to_frame().groupby(["instance", "algorithm", "seed"])
    for run in crossdock.read_runs(folder):
        curve = curves.get_group((run["instance"], run["algorithm"], run["seed"]))
        assert curve["evaluations"].is_monotonic_increasing
        assert curve["gap"].iloc[-1] == pytest.approx(run["gap_to_found"], abs=1e-6)
        assert curve["gap"].iloc[0] >= curve["gap"].iloc[-1]


def test_main_effects_are_distances_from_the_mean_of_the_grid(folder):
    rows = table(folder, "factors")
    gaps = [float(row["mean_gap"]) for row in rows]
    assert [float(row["main_effect"]) for row in rows] == pytest.approx(gaps - np.mean(gaps))


def test_the_measures_of_a_front_match_those_worked_by_hand():
    even = np.array([[0.0, 3], [1, 2], [2, 1], [3, 0]])
    uneven = np.array([[0.0, 3], [1, 2], [3, 0]])
    assert spacing(even) == spread(even, even) == pytest.approx(0)
    assert spacing(uneven) == pytest.approx(np.std([2, 2, 4]))
    assert spread(uneven, even) == pytest.approx(1 / 3)
    assert spread(even[1:], even) == pytest.approx(1 / 3)
    assert (coverage(even, uneven), coverage(uneven, even), coverage(even + 1, even)) == (
        1,
        0.75,
        0,
    )


def test_a_control_is_corrected_for_its_own_pairs_alone():
    """Seven wins of seven have a p of 2 / 2**7. Three such tests pass, and six do not."""
    scores = np.arange(4) * np.arange(1.0, 8)[:, None]
    assert (blocks_needed(4, has_control=True), blocks_needed(4)) == (7, 8)
    assert RankTests.of(scores).clear_pairs == []
    clear = RankTests.of(scores, control=1).clear_pairs
    assert [(pair.better, pair.worse) for pair in clear] == [(0, 1), (1, 2), (1, 3)]
    assert [pair.holm for pair in clear] == pytest.approx([3 * 2 / 2**7] * 3)
