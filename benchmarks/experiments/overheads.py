"""What an experiment costs beside its runs: a second worker, bookkeeping, and a large store."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import crossdock

TIMED = 'instances = "example:terminal"\nseeds = 30\nseconds = 2\n[algorithms.annealing]'
MANY = f"""
seeds = 20
evaluations = 150
[[generate]]
problem = "door-assignment"
seed = {list(range(100))}
[algorithms.annealing]
mutation = ["swap", "random-reset", "creep", "plus-minus-one", "swap+creep"]
"""


def seconds(*arguments):
    began = time.perf_counter()
    command = [sys.executable, "-m", "crossdock", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    (path := folder / "run.toml").write_text(MANY)
    whole = seconds("run", path, "--out", folder)
    searching = sum(run["seconds"] for run in crossdock.read_runs(folder))
    print(f"10,000 runs: {(whole - searching) / 10:.1f} ms each, beside the search")
    print(f"resume {seconds('run', path, '--out', folder):.1f} s", end=", ")
    print(f"report {seconds('report', folder):.1f} s", end=", ")
    print(f"{(folder / 'report.html').stat().st_size / 1e6:.1f} MB", flush=True)
    path.write_text(TIMED)
    one, two = (seconds("run", path, "--out", folder / str(n), "--workers", n) for n in (1, 2))
    print(f"30 runs of 2 s: {one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f} times")
