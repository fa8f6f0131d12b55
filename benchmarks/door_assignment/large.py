"""Time and memory on 1,000 origins, 1,000 destinations and 100 + 100 doors, read from JSON."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SIZES = (
    "origins=1000 destinations=1000 inbound_doors=100 outbound_doors=100 density=0.25 slack=0.05"
)


def command(*arguments):
    subprocess.run([sys.executable, "-m", "crossdock", *arguments], check=True, capture_output=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.json")
        # Other processes generate and compile, so that this one's peak memory is the solve's.
        command("generate", "door-assignment", *SIZES.split(), "--out", path)
        command("solve", "example:terminal", "--seconds", "0.1")
        began = time.perf_counter()
        import crossdock

        problem = crossdock.read(path)
        read = time.perf_counter()
        result = crossdock.solve(problem, seconds=3, workers=1)
        solved = time.perf_counter()
    first, last = result.history[0], result.history[-1]
    print(f"{len(problem.instance['flows']):,} flows imported and read in {read - began:.2f} s")
    print(f"{result.status} plan returned {solved - read:.2f} s after reading")
    print(f"first feasible plan after {first['seconds']:.3f} s of search: {first['cost']:,.0f}")
    print(f"best plan after {last['seconds']:.2f} s of search: {last['cost']:,.0f}")
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
