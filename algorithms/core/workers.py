"""Running one search on several threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ...evaluators import Stop
from ..framework.search import Search


def work_in_threads(search: Search, work: Callable[[int], None], workers: int = 0) -> None:
    """Call `work` with the number of each worker, until it returns or the run is over."""

    def until_stopped(worker: int) -> None:
        try:
            work(worker)
        except Stop:
            pass
        except BaseException:
            search.meter.stop("failed")  # or the others would run on
            raise

    workers = workers or search.workers
    with ThreadPoolExecutor(workers) as threads:
        helpers = [threads.submit(until_stopped, worker) for worker in range(1, workers)]
        until_stopped(0)
    for helper in helpers:
        helper.result()
