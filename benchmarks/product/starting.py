"""How long commands take to start, beside importing Numba and compiling an empty function."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from crossdock.problems import PROBLEMS

NUMBA = ["-c", "import numba; numba.njit(lambda: None)()"]
EXAMPLES = [example for problem in PROBLEMS for example in problem.examples]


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
for example in sys.argv[1:] or EXAMPLES:
    with tempfile.TemporaryDirectory() as cache:
        first, second = (
            seconds(solve(example, "--seconds", "1"), NUMBA_CACHE_DIR=cache) for _ in range(2)
        )
    title = f"{example}: the first solve takes {first - second:.1f} s more. A tiny one"
    beside_numba(title, solve(example, "--evaluations", "1000"))
