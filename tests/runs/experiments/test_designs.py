"""Budgets that grow, stopping at the best known, a control, orthogonal arrays and the warnings."""

import itertools
import shutil
import warnings
from collections import Counter

import pytest

import crossdock
from crossdock.runs.comparing import compare
from crossdock.runs.experiments.grid import combinations, orthogonal_points
from crossdock.runs.experiments.run_file import RunFile
from crossdock.runs.experiments.runner import Watcher

SMALL = 'instances = ["data/small.json"]\nseeds = 2\n'
pytestmark = pytest.mark.filterwarnings("ignore:there will be no verdict")


@pytest.mark.parametrize(
    ("sizes", "points"),
    [((2, 2, 2), 4), ((3, 3, 3), 9), ((3, 3, 3, 3), 9), ((4,) * 5, 16), ((2, 3, 3, 3), 9)],
)
def test_an_orthogonal_array_keeps_the_main_effects_apart(sizes, points):
    block = {f"option{n}": list(range(size)) for n, size in enumerate(sizes)}
    found = list(orthogonal_points(block | {"use": "ga"}))
    assert len(found) == points
    assert {point["use"] for point in found} == {"ga"}
    for one, other in itertools.combinations(block, 2):
        pairs = Counter((point[one], point[other]) for point in found)
        own, its = (Counter(point[key] for point in found) for key in (one, other))
        for pair in itertools.product(block[one], block[other]):
            assert pairs[pair] * points == own[pair[0]] * its[pair[1]] > 0


@pytest.mark.parametrize("block", [{"a": 1}, {"a": [1, 2, 3]}, {"a": [1, 2, 3], "b": [4, 5, 6]}])
def test_a_grid_that_no_array_shortens_stays_whole(block):
    assert list(orthogonal_points(block)) == list(combinations(block))


def test_a_budget_grows_with_the_items_up_to_its_seconds(write):
    text = 'instances = ["example:terminal"]\nseconds_per_item = 0.5\n{}\n[algorithms.ga]'
    terminal = crossdock.read("example:terminal")
    flows = terminal.instance["flows"]
    sites = len(set(flows["from"])) + len(set(flows["to"]))
    assert RunFile.read(write(text.format(""))).budget_for(terminal).seconds == sites / 2
    assert RunFile.read(write(text.format("seconds = 1"))).budget_for(terminal).seconds == 1


def test_a_run_stops_at_the_best_known_and_is_the_same_run_until_then(write, tmp_path):
    (tmp_path / "best_known.csv").write_text("instance,value\nsmall,21\n")
    text = SMALL + 'evaluations = 5000\nbest_known = "best_known.csv"\n{}\n[algorithms.annealing]'
    whole = crossdock.run(write(text.format("")), tmp_path / "out")
    curves = crossdock.read_curves(tmp_path / "out")
    stopped = crossdock.run(write(text.format("stop_at_best_known = true")), tmp_path / "out")
    for row in crossdock.read_runs(tmp_path / "out"):
        assert (row["cost"], crossdock.read_result(row["file"]).stopped) == (21, "best_known")
    assert all(a["evaluations"] < b["evaluations"] for a, b in zip(stopped, whole, strict=True))

    def first_hit(rows):
        return min(row["evaluations"] for row in rows if row["seed"] == 1 and row["cost"] == 21)

    assert first_hit(crossdock.read_curves(tmp_path / "out")) == first_hit(curves)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("stop_at_best_known = true", "line 3: stop_at_best_known needs those values"),
        ('control = "anealing"', "line 3.*'annealing'"),
        ('design = "latin"', "line 3.*orthogonal"),
        ("seconds_per_item = 0", "line 3.*seconds_per_item"),
    ],
)
def test_a_wrong_design_is_refused_with_its_line(write, tmp_path, line, message):
    with pytest.raises(crossdock.InputError, match=message):
        crossdock.run(write(f"{SMALL}{line}\n[algorithms.annealing]"), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("budget", "algorithm", "is_unlike"),
    [("evaluations = 99", "auto", True), ("evaluations = 99", "de", False),
     ("seconds = 9", "auto", False)],
)  # fmt: skip
def test_the_warnings_and_the_forecast_come_before_any_run(
    write, tmp_path, budget, algorithm, is_unlike
):
    def stop(text):
        raise RuntimeError(text)

    file = RunFile.read(write(f"{SMALL}{budget}\n[algorithms.ga]\n[algorithms.{algorithm}]"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with pytest.raises(RuntimeError, match="about 36 s" if "seconds" in budget else "4 to do"):
            compare(file, tmp_path / "out", 1, None, Watcher(stop))
    said = " ".join(str(warning.message) for warning in caught)
    assert "comparing 2 algorithms takes 6, and run has 1" in said
    assert ("a whole plan for ga" in said) is is_unlike


@pytest.mark.slow
def test_the_folder_can_be_moved_and_run_again_with_nothing_else(write, tmp_path, tmp_path_factory):
    (tmp_path / "strides.py").write_text("STEP = 1\n")
    (tmp_path / "mine.py").write_text(
        "import crossdock\nfrom strides import STEP\n"
        "@crossdock.mutation('integers')\n"
        "def lower(genes, space, rng):\n"
        "    i = rng.integers(len(genes))\n"
        "    genes[i] = max(genes[i] - STEP, space.low[i])\n"
        "    return genes\n"
    )
    text = 'evaluations = 300\nbest_known = "best_known.csv"\n[algorithms.ga]\n'
    first = crossdock.run(write(f'{SMALL}{text}mutation = "mine.py:lower"'), tmp_path / "out")
    published = tmp_path_factory.mktemp("published") / "out"
    shutil.move(tmp_path / "out", published)
    shutil.rmtree(tmp_path)
    source = published / "source"
    kept = sorted(path.relative_to(source).as_posix() for path in source.rglob("*.*"))
    assert kept == ["best_known.csv", "data/small.json", "mine.py", "run.toml", "strides.py"]
    again = crossdock.run(source / "run.toml", published.with_name("again"))
    assert [(r["cost"], r["gap"]) for r in again] == [(r["cost"], r["gap"]) for r in first]
