"""`case` or `huge`, the seconds, and perhaps some problems: how late each algorithm stops."""

import sys

import largest

import crossdock
from crossdock.algorithms import ALGORITHMS

build, seconds = getattr(largest, sys.argv[1]), float(sys.argv[2])
for name in sys.argv[3:] or largest.LARGEST:
    problem, late, refused = build(name), {}, []
    for algorithm in ALGORITHMS.fitting(problem):
        options = {"validation": 2} if problem.noisy else {}
        try:
            result = crossdock.solve(problem, algorithm, seconds=seconds, workers=1, **options)
            late[algorithm] = result.seconds - seconds
        except crossdock.InputError:
            refused.append(algorithm)
    worst = (f"{key} {late[key]:+.2f} s" for key in sorted(late, key=late.get)[:-7:-1])
    print(f"{name}, of {len(late)}: {', '.join(worst)}. Refused: {refused}", flush=True)
