"""Sharing the rows of a compiled calculation among threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..problems import Floats


def in_threads(work: Callable[[slice], Floats], rows: int, workers: int) -> Floats:
    """Share rows among threads. Each row is worked out alone, so their number changes nothing."""
    workers = min(workers, rows)
    if workers == 1:
        return work(slice(0, rows))
    shares = [slice(rows * n // workers, rows * (n + 1) // workers) for n in range(workers)]
    with ThreadPoolExecutor(workers - 1) as threads:
        others = threads.map(work, shares[1:])
        return np.concatenate([work(shares[0]), *others])
