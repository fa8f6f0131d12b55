"""The progress of a long solve or an experiment, as a bar under its cell in a notebook."""

import html
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ...evaluators.progress import Callback, Progress
from ...tables.values.rounding import rounded

FIRST_AFTER = 1.0
SECONDS_BETWEEN = 0.5


@contextmanager
def notebook_bar() -> Iterator[Callable[[float, str], None] | None]:
    """Yield a function of the share that is done and a text, or None outside a notebook."""
    ipython: Any = sys.modules.get("IPython")
    if not (ipython and hasattr(ipython.get_ipython(), "kernel")):
        yield None
        return
    handle = None

    def show(share: float, text: str) -> None:
        nonlocal handle
        bar = f'<progress value="{share:.3f}"></progress>'
        content = {"text/html": f"{bar} {html.escape(text)}", "text/plain": text}
        if handle:
            handle.update(content, raw=True)
        else:
            handle = ipython.display.display(content, raw=True, display_id=True)

    try:
        yield show
    finally:
        if handle:
            handle.update({"text/html": "", "text/plain": ""}, raw=True)


@contextmanager
def shown_in_a_notebook(callback: Callback | None, objective: str) -> Iterator[Callback | None]:
    """Yield a callback that also draws the bar, or outside a notebook the one that was given."""
    began = time.perf_counter()
    due = FIRST_AFTER

    def watch(progress: Progress) -> object:
        nonlocal due
        if show and (seconds := time.perf_counter() - began) >= due:
            due = seconds + SECONDS_BETWEEN
            cost = progress.cost
            best = "no plan yet" if cost is None else f"{objective} {rounded(cost)}"
            show(progress.fraction, f"{progress.seconds:.0f} s, {best.replace('_', ' ')}")
        return callback(progress) if callback else None

    with notebook_bar() as show:
        yield watch if show else callback
