"""A real Dask scheduler and workers, on this machine's loopback."""

import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import crossdock
from commands import start, stored, timeless, wait_for

pytestmark = pytest.mark.slow

RUN_FILE = """
instances = ["data/small.json", "example:terminal"]
seeds = 8
evaluations = 3000
[algorithms.annealing]
mutation = "my_operators.py:jump"
"""


@pytest.fixture
def dask(tmp_path_factory, request):
    home = tmp_path_factory.mktemp("cluster")

    def dask(*arguments):
        quiet = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [Path(sys.executable).with_name("dask"), *arguments, *quiet]
        process = subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)
        request.addfinalizer(lambda: (process.kill(), process.wait()))
        return process

    dask("scheduler", "--port", "0", "--scheduler-file", home / "address.json")
    wait_for(lambda: [file for file in home.glob("address.json") if "}" in file.read_text()])
    return dask, json.loads((home / "address.json").read_text())["address"]


def test_a_cluster_that_loses_a_worker_gives_the_same_runs(write, tmp_path, dask):
    launch, address = dask
    path, out = write(RUN_FILE), tmp_path / "out"
    local = crossdock.run(path, tmp_path / "local")
    process = start("run", path, "--out", out, "--scheduler", address)
    assert "no workers yet" in process.stderr.readline()
    # Workers then have only what is sent to them.
    (tmp_path / "my_operators.py").unlink()
    (tmp_path / "data" / "small.json").unlink()
    workers = [launch("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    wait_for(lambda: len(stored(out)) >= 3)
    workers[0].kill()
    assert len(stored(out)) < 16
    said = process.communicate()[1]
    assert process.returncode == 0, said
    rows = timeless(crossdock.read_runs(out))
    assert rows == timeless(local)


def test_a_cluster_that_loses_all_its_workers_says_so_and_goes_on_with_a_new_one(
    write, tmp_path, dask
):
    launch, address = dask
    path, out = write(RUN_FILE), tmp_path / "out"
    worker = launch("worker", address, "--nthreads", "1", "--no-nanny")
    process = start("run", path, "--out", out, "--scheduler", address)
    wait_for(lambda: stored(out))
    worker.kill()
    assert any("lost all its workers" in line for line in process.stderr)
    launch("worker", address, "--nthreads", "1", "--no-nanny")
    process.communicate()
    assert (process.returncode, len(stored(out))) == (0, 16)


def test_a_scheduler_that_does_not_answer_stops_the_command(write, tmp_path, monkeypatch):
    monkeypatch.setattr("crossdock.runs.experiments.pools.SECONDS_TO_ANSWER", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(crossdock.InputError, match=r"does not answer.*dask scheduler"):
            crossdock.run(write(RUN_FILE), tmp_path / "out", scheduler=address)
    assert not (tmp_path / "out").exists()
