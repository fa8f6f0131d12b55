"""A real Ctrl-C, sent to a real process."""

import json
import signal
import subprocess
import sys
import time

import pytest

import crossdock

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C is not a signal there"),
]

# The command as it is, except that it says when it has a plan, so that no test has to guess.
ANNOUNCING = """
import signal
from crossdock.cli import main, solving
signal.signal(signal.SIGINT, signal.default_int_handler)
said = []
def describe(progress):
    if progress.evaluations > 2 and progress.cost and not said:
        said.append(print("searching", flush=True))
solving._describe = describe
main()
"""


@pytest.fixture
def start(tmp_path, request):
    def start(*arguments):
        command = [sys.executable, "-c", ANNOUNCING, *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(command, cwd=tmp_path, text=True, **pipes)
        request.addfinalizer(process.kill)
        return process

    return start


def interrupt(process):
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=120)
    assert (process.returncode, "Traceback" in errors) == (130, False), errors


@pytest.mark.parametrize(
    "algorithm", ["auto", "ga", "de", "deap-ga", "annealing", "cp-sat", "exhaustive"]
)
def test_ctrl_c_writes_the_best_plan_so_far(start, tmp_path, algorithm):
    sizes = {"origins": 7, "destinations": 7, "inbound_doors": 4, "outbound_doors": 4, "slack": 9}
    problem = crossdock.generate("door-assignment", **(sizes if algorithm == "exhaustive" else {}))
    crossdock.write(problem, tmp_path / "dock.json")
    limits = ["--seconds", "600", "--workers", "2", "--out", "plan.json"]
    process = start("solve", "dock.json", "--algorithm", algorithm, *limits)
    assert process.stdout.readline() == "searching\n"
    interrupt(process)
    assert json.loads((tmp_path / "plan.json").read_text())["stopped"] == "interrupted"
    assert crossdock.evaluate(problem, tmp_path / "plan.json").status == "feasible"


@pytest.mark.parametrize("algorithm", ["auto", "pyvrp", "ortools-routing", "two-phase"])
def test_ctrl_c_reaches_the_routing_solvers(start, tmp_path, algorithm):
    crossdock.write(
        crossdock.generate("routing", suppliers=0, retailers=60, docks=1), tmp_path / "r.json"
    )
    process = start(
        "solve", "r.json", "--algorithm", algorithm, "--seconds", "600", "--out", "p.json"
    )
    assert process.stdout.readline() == "searching\n"
    interrupt(process)
    assert crossdock.evaluate(tmp_path / "r.json", tmp_path / "p.json").status == "feasible"


@pytest.mark.parametrize("algorithm", ["auto", "scba-ga"])
def test_ctrl_c_cuts_validation_short_but_still_gives_an_interval(start, tmp_path, algorithm):
    limits = ["--seconds", "600", "--option", "validation=1000000000", "--out", "plan.json"]
    process = start("solve", "example:order-points-large", "--algorithm", algorithm, *limits)
    assert process.stdout.readline() == "searching\n"
    interrupt(process)
    assert crossdock.read_result(tmp_path / "plan.json").best.estimate["half_width"] > 0


@pytest.mark.parametrize("workers", ["1", "2"])
def test_ctrl_c_keeps_an_experiments_finished_runs(start, tmp_path, workers):
    (tmp_path / "run.toml").write_text(
        'instances = ["example:terminal"]\nseconds = 600\n'
        "[algorithms.ga]\ngenerations = 1\n[algorithms.annealing]\n[algorithms.auto]"
    )
    process = start("run", "run.toml", "--out", "out", "--workers", workers)
    while not list(tmp_path.glob("out/runs/*.json")) and process.poll() is None:
        time.sleep(0.05)
    time.sleep(0.2)
    interrupt(process)
    assert len((tmp_path / "out" / "runs.csv").read_text().splitlines()) == 2
