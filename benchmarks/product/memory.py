"""Peak memory of a run of 2 s and of one ten times as long, each in a process of its own."""

import resource
import subprocess
import sys

import largest

import crossdock

RUNS = [(problem, "auto") for problem in largest.LARGEST] + [
    ("door-assignment", "ga"),
    ("door-assignment", "deap-ga"),
    ("order-points", "scba-ga"),
    ("truck-scheduling", "nsga2"),
]

if sys.argv[1:]:
    problem, algorithm, seconds = sys.argv[1:]
    crossdock.solve(largest.case(problem), algorithm, seconds=float(seconds), workers=1)
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
else:
    for run in RUNS:
        # The first may have to compile, and is left out.
        commands = ([sys.executable, __file__, *run, seconds] for seconds in ("0.5", "2", "20"))
        _, short, long = (int(subprocess.check_output(command)) for command in commands)
        print(*run, f"{short} MB, and then {long} MB", flush=True)
