"""The limits on a search."""

from typing import Any

from ..problems.options import Count, Options, Positive

DEFAULT_SECONDS = 10.0


class Budget(Options):
    """Limits on a search. The first that is reached ends it."""

    seconds: Positive | None = None
    evaluations: Count | None = None
    stall_seconds: Positive | None = None
    """Time without a better plan."""
    stall_evaluations: Count | None = None
    """Evaluations without a better plan."""

    @classmethod
    def of(cls, **limits: Any) -> "Budget":
        given = {key: value for key, value in limits.items() if value is not None}
        return cls.parse(given or {"seconds": DEFAULT_SECONDS}, "budget", "limit")

    @property
    def has_end(self) -> bool:
        """Whether the length of the search is known before it starts."""
        return self.seconds is not None or self.evaluations is not None

    def progress(self, seconds: float, evaluations: int) -> float:
        """The share that is spent, by which searches pace themselves. 0 if there is no end."""
        by_time = seconds / self.seconds if self.seconds else 0.0
        if self.evaluations is None:
            return min(by_time, 1.0)
        # Time takes over only in its second half, so a run that ends before then is repeatable.
        return min(max(evaluations / self.evaluations, 2 * by_time - 1), 1.0)
