import csv
import json
import shutil

import pytest

import crossdock
from helpers import OUTSIDE, small_terminal
from outside import PALLETS

RUN_FILE = """
name = "operators"
instances = ["data/*.json", "example:terminal"]
best_known = "best_known.csv"
seeds = 2
evaluations = 200

[algorithms.mine]
use = "ga"
crossover = ["string-of-change", "uniform"]
mutation = "my_operators.py:jump"
times = 2

[algorithms.deap-ga]
"""


@pytest.fixture
def write(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "small.json").write_text(json.dumps(small_terminal()))
    (tmp_path / "best_known.csv").write_text("instance,value\nsmall,20\n")
    shutil.copy(OUTSIDE, tmp_path / "my_operators.py")

    def write(text):
        (tmp_path / "run.toml").write_text(text)
        return tmp_path / "run.toml"

    return write


def test_a_grid_with_seeds_and_a_users_operator(write, tmp_path):
    rows = crossdock.run(write(RUN_FILE), tmp_path / "out")
    labels = ["mine[crossover=string-of-change]", "mine[crossover=uniform]", "deap-ga"]
    expected = [(i, a, s) for i in ("small", "terminal") for a in labels for s in (1, 2)]
    assert [(row["instance"], row["algorithm"], row["seed"]) for row in rows] == expected
    assert [(row["cost"], row["gap"]) for row in rows[:2]] == [(21, 5), (21, 5)]
    assert rows[-1]["gap"] is None
    with (tmp_path / "out" / "runs.csv").open() as file:
        written = list(csv.DictReader(file))
    assert [float(row["cost"]) for row in written] == [row["cost"] for row in rows]
    assert list(written[0]) == [
        "instance",
        "algorithm",
        "seed",
        "status",
        "seconds",
        "evaluations",
        "cost",
        "gap",
    ]
    stored = [crossdock.read_result(path) for path in (tmp_path / "out" / "runs").iterdir()]
    assert sum(result.options.get("jump.times") == 2 for result in stored) == 8
    direct = crossdock.solve("example:terminal", "deap-ga", evaluations=200, seed=2)
    assert rows[-1]["cost"] == direct.best.objectives["cost"]


def test_workers_change_nothing_but_the_time(write, tmp_path):
    path = write(RUN_FILE)
    alone, shared = (crossdock.run(path, tmp_path / str(n), workers=n) for n in (1, 2))
    assert [row | {"seconds": 0} for row in alone] == [row | {"seconds": 0} for row in shared]


def test_an_option_applies_to_the_points_of_the_grid_that_have_it(write, tmp_path):
    text = 'instances = "data/small.json"\nevaluations = 9\n[algorithms.ga]\n'
    text += 'selection = ["roulette", "tournament"]\ntournament.size = [2, 4]'
    assert [row["algorithm"] for row in crossdock.run(write(text), tmp_path / "out")] == [
        "ga[selection=roulette]",
        "ga[selection=tournament, tournament.size=2]",
        "ga[selection=tournament, tournament.size=4]",
    ]


def test_a_users_problem_and_algorithm_from_a_module_beside_the_file(write, tmp_path):
    (tmp_path / "pallets.json").write_text(json.dumps(PALLETS))
    text = 'instances = ["pallets.json"]\nproblem = "my_operators:Pallets"\nevaluations = 300\n'
    text += '[settings]\npayload = 4\n[algorithms.guess]\nuse = "my_operators.py:Guess"'
    assert crossdock.run(write(text), tmp_path / "out")[0]["cost"] == -9


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("seeds", "seed", "unknown key 'seed'. The nearest is 'seeds'"),
        ("seeds = 2", "seeds = 0", "seeds cannot be"),
        ("seeds = 2", "seeds 2", "not valid TOML.*line 5"),
        ('"operators"', '"../up"', "name cannot be"),
        ("data/*", "dta/*", "no file matches 'dta/"),
        ('"uniform"', '"pmx"', r"\[algorithms.mine\] on small: the crossover 'pmx' works on"),
        ("times", "time", "nearest is 'times'"),
        ("deap-ga", "deap", r"\[algorithms.deap\].*nearest is 'deap-ga'"),
        ("deap-ga", "exhaustive", "on terminal: exhaustive cannot finish"),
        ("best_known.csv", "known.csv", "known.csv: no such file"),
    ],
)
def test_a_bad_run_file_stops_before_any_run(write, tmp_path, old, new, expected):
    with pytest.raises(crossdock.InputError, match=expected):
        crossdock.run(write(RUN_FILE.replace(old, new)), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_failing_run_is_named_and_the_finished_ones_are_kept(write, tmp_path):
    path = write(RUN_FILE + 'mutation = "my_operators.py:faulty"')
    with pytest.raises(crossdock.InputError, match=r"deap-ga on small, seed 1: .* IndexError"):
        crossdock.run(path, tmp_path / "out")
    assert len((tmp_path / "out" / "runs.csv").read_text().splitlines()) == 1 + 4
