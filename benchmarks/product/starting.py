"""How long commands take to start, beside importing Numba and compiling an empty function."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

NUMBA = ["-c", "import numba; numba.njit(lambda: None)()"]
EXAMPLES = (
    "terminal",
    "terminal-trucks",
    "order-points-small-1",
    "shift",
    "region-docks",
    "region",
    "shippers",
)


def seconds(arguments, **environment):
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], env=os.environ | environment, capture_output=True
    )
    assert done.returncode in (0, 3), done.stderr
    return time.perf_counter() - began


def beside_numba(title, arguments):
    turns = [(seconds(arguments), seconds(NUMBA)) for _ in range(5)]
    ours, theirs = map(statistics.median, zip(*turns, strict=True))
    print(f"{title}: {ours:.2f} s, or {ours / theirs:.2f} of Numba's {theirs:.2f} s", flush=True)


def solve(example, *budget):
    return ["-m", "crossdock", "solve", f"example:{example}", *budget]


beside_numba("import", ["-c", "import crossdock"])
beside_numba("--help", ["-m", "crossdock", "--help"])
for example in EXAMPLES:
    with tempfile.TemporaryDirectory() as cache:
        first = seconds(solve(example, "--seconds", "1"), NUMBA_CACHE_DIR=cache)
    beside_numba(f"{example}: first {first:.1f} s, tiny", solve(example, "--evaluations", "1000"))
