"""Choosing the docks to open, by a race of dock sets.

A change of docks upsets so much of a plan that annealing would never take it as a move. So each set
of docks is annealed by itself, and the best sets get ever more time, as in successive halving
(Jamieson and Talwalkar 2016).
"""

from collections.abc import Callable

import numpy as np

from ..core import Annealer, Candidate, Elite, Run
from ..framework.search import Search
from .dock_sets import DockSet, DockSets

ESTIMATING_SHARE = 0.1
"""The most of the budget that goes to a shortlist by estimates alone."""
SWAP_SHARE = 0.3
ROUNDS = ((8, 0.15), (3, 0.15))
"""How many sets go on to each round, and the share of the budget that they divide."""
TRIALS_FOR_EACH_SET, MOST_TRIALS = 12, 3000


class DockSetRace:
    """Its elite holds the best plan on each set of docks. Workers share it."""

    def __init__(self, search: Search, dock_sets: DockSets) -> None:
        self.search, self.dock_sets, meter = search, dock_sets, search.meter
        self.elite = Elite(lambda one: one.setting, lambda one: self._may_win(one.setting))
        self._tried, self._trials = set[DockSet](), 0.0
        self._shortlist = iter(
            dock_sets.shortlist(
                search.rng, lambda: meter.progress < ESTIMATING_SHARE and not meter.stopped
            )
        )
        self.favourite = next(self._shortlist)

    def explore(self, annealer: Annealer, trial: Callable[[Candidate], Run], share: float) -> None:
        """Give the shortlist, and changes of the leaders, a short `trial` run each.

        This ends when few sets are new, or after that share of the budget that is left.
        """
        meter, rng = self.search.meter, annealer.rng
        until = meter.progress + share * (1 - meter.progress)
        while self.dock_sets.has_choice and meter.progress < until and not self._has_tried_enough():
            parent = self.elite.leaders(int(rng.geometric(0.35)))[-1]
            rival = self._rival(parent.setting, rng)
            if self._may_win(rival):
                self._tried.add(rival)
                annealer.run(trial(Candidate(parent.plan, rival)))
                self._trials += 1
            self._trials += 0.2  # estimating its rivals takes time too

    def narrow(self, annealer: Annealer, heat: float, steps: int, budget_left: float) -> None:
        """Anneal fewer and fewer sets, for larger and larger shares of `budget_left`."""
        workers = self.search.workers
        for count, share in ROUNDS if self.dock_sets.has_choice else ():
            own = self.elite.leaders(max(count, workers))[annealer.worker :: workers]
            for candidate in own:
                annealer.run(Run(candidate, heat, steps, share * budget_left / len(own)))

    def for_child(self, own: DockSet, rng: np.random.Generator) -> DockSet:
        """For the local search of a child: its own docks or, sometimes, a rival set."""
        dock_sets = self.dock_sets
        if dock_sets.estimate(own.docks)[0] > dock_sets.estimate(self.favourite.docks)[0]:
            return self.favourite._replace(time_split=own.time_split)
        is_changed = dock_sets.has_choice and rng.random() < 1 - self.search.meter.progress
        return self._rival(own, rng) if is_changed else own

    def _rival(self, parent: DockSet, rng: np.random.Generator) -> DockSet:
        dock_sets = self.dock_sets
        # Random changes alone can miss the one swap that improves on a leader.
        if rng.random() < SWAP_SHARE:
            for swap in dock_sets.swaps(parent):
                if swap not in self._tried and self._may_win(swap):
                    self._tried.add(swap)
                    return swap
        if rng.random() < 0.5:
            listed = next(self._shortlist, None)
            if (
                listed
                and dock_sets.estimate(listed.docks)[0] <= dock_sets.estimate(parent.docks)[0]
            ):
                return listed._replace(time_split=parent.time_split)
        return parent if rng.random() < 0.1 else dock_sets.neighbour(parent, rng)

    def _has_tried_enough(self) -> bool:
        sets = max(len(self.elite), len(self.dock_sets.fixed_cost))
        return self._trials > min(TRIALS_FOR_EACH_SET * sets, MOST_TRIALS)

    def _may_win(self, dock_set: DockSet) -> bool:
        best, dock_sets = self.search.incumbent.best, self.dock_sets
        return not (
            best and dock_sets.is_bound and dock_sets.estimate(dock_set.docks)[1] > best.score
        )
