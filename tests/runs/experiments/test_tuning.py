import csv
import sys

import pytest

import crossdock
from commands import stored

pytestmark = pytest.mark.slow

RUN_FILE = """
seeds = 1
evaluations = 300
[[generate]]
problem = "door-assignment"
origins = 12
destinations = 12
inbound_doors = 4
outbound_doors = 4
seed = [1, 2, 3, 4]
[tune]
trials = 12
[algorithms.mine]
use = "ga"
population = { low = 4, high = 200, log = true }
mutation_rate = { low = 0.1, high = 1.0 }
mutation = ["swap", "my_operators.py:jump"]
times = [1, 2]
"""


def test_tuning_resumes_and_writes_a_block_that_runs(write, tmp_path):
    out = tmp_path / "out"
    crossdock.tune(write(RUN_FILE.replace("= 12\n[alg", "= 5\n[alg")), out)
    before = stored(out)
    winner = crossdock.tune(write(RUN_FILE), out)
    assert before.items() < stored(out).items()
    assert winner == crossdock.tune(write(RUN_FILE), tmp_path / "unbroken")
    with (out / "trials.csv").open() as file:
        best = min(csv.DictReader(file), key=lambda trial: float(trial["gap"]))
    assert int(best["population"]) == winner["population"]
    judged = crossdock.read_runs(out)
    assert [(row["instance"][-2], row["algorithm"]) for row in judged] == [
        (seed, label) for seed in "24" for label in ("tuned", "defaults")
    ]
    again = crossdock.run(
        write(RUN_FILE.split("[tune]")[0] + (out / "tuned.toml").read_text()), out
    )
    assert [row["cost"] for row in again[1::2]] == [row["cost"] for row in judged[::2]]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("low = 4", "low = 1", "line 15, .*population cannot be 1"),
        ("low = 4", "low = 400", "low must be at most high"),
        ("log =", "lag =", "nearest is 'log'"),
        ('"swap"', '"insert"', "works on"),
        ("times", "tims", "nearest is 'times'"),
        ("[1, 2, 3, 4]", "1", "others to judge on"),
    ],
)
def test_a_bad_space_stops_before_any_run(write, tmp_path, old, new, expected):
    with pytest.raises(crossdock.InputError, match=expected):
        crossdock.tune(write(RUN_FILE.replace(old, new)), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_missing_extra_says_what_to_install(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(crossdock.InputError, match=r"pip install 'crossdock\[tune\]'"):
        crossdock.tune(write(RUN_FILE))


def test_a_range_goes_by_the_type_of_its_option(write, tmp_path):
    ranges = {
        "crossover_rate": "0, high = 1",
        "population": "4.0, high = 9.0",
        "size": "1, high = 3",
    }
    ranges["uniform.exchange_rate"] = "0, high = 1"
    block = "".join(f"{key} = {{ low = {ends} }}\n" for key, ends in ranges.items())
    text = RUN_FILE.split("population")[0].replace("trials = 12", "trials = 4") + block
    crossdock.tune(write(text), tmp_path / "out")
    with (tmp_path / "out" / "trials.csv").open() as file:
        for trial in csv.DictReader(file):
            assert 0 < float(trial["crossover_rate"]) < 1
            assert 0 < float(trial["uniform.exchange_rate"]) < 1
            assert (trial["population"] + trial["size"]).isdigit()


def test_it_says_what_it_ignores_and_that_two_instances_give_no_verdict(write, tmp_path):
    text = 'control = "mine"' + RUN_FILE.replace("= 12\n[alg", "= 1\n[alg")
    with pytest.warns(crossdock.InputWarning) as caught:
        crossdock.tune(write(text), tmp_path / "out")
    said = " ".join(str(one.message) for one in caught)
    assert "no verdict over the instances" in said
    assert "tuning ignores control" in said
    assert "tuning ignores control" in (tmp_path / "out" / "report.html").read_text()
