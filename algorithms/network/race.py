"""Which docks to open. A change of docks upsets so much of a plan that no annealer would take it
as a move, so each set of docks is annealed by itself and the best sets get ever more time.
"""

import itertools
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...evaluators import Gate
from ...problems import Ints
from .dock_sets import Layout, Siting

ROUGH_SHARE, STAND_IN_SHARE = 0.1, 0.3
# How many layouts go on to each round, and the share of the budget that they divide.
ROUNDS = ((8, 0.15), (3, 0.15))
TRIALS_FOR_EACH_LAYOUT, MOST_TRIALS = 12, 3000


class Trial(NamedTuple):
    score: float
    layout: Layout
    state: Any
    """What its annealer needs to go on from here."""


class Contest:
    """The best trial of each layout so far. Workers share it."""

    def __init__(self, siting: Siting, gate: Gate, workers: int, rng: np.random.Generator) -> None:
        self.siting, self.gate, self.workers = siting, gate, workers
        self._lock, self._best, self._trials = threading.Lock(), dict[Layout, Trial](), 0.0
        self._tried = set[Layout]()
        self._shortlist = iter(
            siting.shortlist(
                rng, lambda: gate.meter.progress < ROUGH_SHARE and not gate.meter.stopped
            )
        )
        self.first = next(self._shortlist)

    def add(self, trial: Trial) -> None:
        with self._lock:
            known = self._best.get(trial.layout)
            if known is None or trial.score <= known.score:
                self._best[trial.layout] = trial

    def leaders(self, count: int) -> list[Trial]:
        with self._lock:
            first, *others = sorted(self._best.values(), key=lambda trial: trial.score)
        hopeful = (trial for trial in others if self._may_win(trial.layout))
        return [first, *itertools.islice(hopeful, count - 1)]

    def explore(
        self,
        attempt: Callable[[Any, Layout], Trial],
        rng: np.random.Generator,
        until: float,
    ) -> None:
        """Give the shortlist, and changes of the best, a quick annealing until few are new."""
        while (
            self.siting.has_choice
            and self.gate.meter.progress < until
            and not self._has_tried_enough()
        ):
            parent = self.leaders(int(rng.geometric(0.35)))[-1]
            layout = self._rival(parent.layout, rng)
            if self._may_win(layout):
                self._tried.add(layout)
                self.add(attempt(parent.state, layout))
                self._trials += 1
            self._trials += 0.2  # for rating its rivals

    def _rival(self, parent: Layout, rng: np.random.Generator) -> Layout:
        siting = self.siting
        # Random changes alone can miss the one swap that improves on a leader.
        if rng.random() < STAND_IN_SHARE:
            for layout in siting.stand_ins(parent):
                if layout not in self._tried and self._may_win(layout):
                    return layout
        if rng.random() < 0.5:
            listed = next(self._shortlist, None)
            if listed and siting.rate(listed.docks)[0] <= siting.rate(parent.docks)[0]:
                return listed._replace(lean=parent.lean)
        return parent if rng.random() < 0.1 else siting.neighbour(parent, rng)

    def _has_tried_enough(self) -> bool:
        layouts = max(len(self._best), len(self.siting.fixed_cost))
        return self._trials > min(TRIALS_FOR_EACH_LAYOUT * layouts, MOST_TRIALS)

    def _may_win(self, layout: Layout) -> bool:
        best = self.gate.incumbent.best
        return not (
            best and self.siting.is_bound and self.siting.rate(layout.docks)[1] > best.score
        )

    def narrow(self, anneal: Callable[[Trial, float], Trial], worker: int) -> None:
        """Anneal fewer and fewer layouts, for longer and longer shares of the budget."""
        for count, share in ROUNDS if self.siting.has_choice else ():
            own = self.leaders(max(count, self.workers))[worker :: self.workers]
            for trial in own:
                self.add(anneal(trial, share / len(own)))

    def used(self, layout: Layout, docks: Ints) -> Layout:
        """The layout without the docks that its plan has no use for."""
        return layout._replace(docks=self.siting.always.union(docks.tolist()) or layout.docks)
