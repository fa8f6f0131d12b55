"""How long the whole command takes to refuse input past each limit, under a cap of 1 GB."""

import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[2] / "tests" / "support"))
from oversized import oversized, solve_in_a_gigabyte

with tempfile.TemporaryDirectory() as folder:
    for cause, arguments in oversized(Path(folder)).items():
        began = time.perf_counter()
        status = solve_in_a_gigabyte(arguments).returncode
        print(f"{cause}: status {status} after {time.perf_counter() - began:.2f} s")
