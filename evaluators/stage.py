"""One part of a search that works on a problem of its own, such as the first of two phases."""

from collections.abc import Callable

from ..problems import Ints, Problem
from .budget import Budget
from .gate import Gate, Stop


class Stage(Gate):
    """It gets a share of what is left of the whole budget, and the whole gate pays for it."""

    def __init__(
        self,
        whole: Gate,
        problem: Problem,
        share: float,
        report: Callable[[Ints], None] | None = None,
    ) -> None:
        budget, self.began = whole.budget, whole.clock.seconds
        seconds = budget.seconds - self.began if budget.seconds else budget.stall_seconds
        counted = budget.evaluations or budget.stall_evaluations
        # The last stage of a search with no end has none either.
        has_end = budget.has_end or share < 1
        limits = Budget(
            seconds=max(share * seconds, 1e-3) if seconds and has_end else None,
            evaluations=max(int(share * whole.evaluations_left), 1)
            if counted and has_end
            else None,
        )
        super().__init__(problem, limits)
        self.whole, self.clock, self._report = whole, whole.clock, report

    @property
    def seconds(self) -> float:
        return self.clock.seconds - self.began

    def charge(self, wanted: int) -> int:
        granted = super().charge(wanted)
        try:
            paid = self.whole.charge(granted)
        except Stop:
            paid = 0
        super().refund(granted - paid)
        if paid < min(granted, 1):
            self.check()
        return paid

    def refund(self, unused: int) -> None:
        super().refund(unused)
        self.whole.refund(unused)

    def check(self) -> None:
        try:
            self.whole.check()
        except Stop:
            self.stop(self.whole.stopped or "")
        super().check()

    def _keep(self, genes: Ints, score: float, evaluations_since: int) -> None:
        super()._keep(genes, score, evaluations_since)
        if self._report:
            self._report(genes)
