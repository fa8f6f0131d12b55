"""The budget, the best plan so far, replications under noise, and the final validation."""

from ..problems.registry import Registry
from .budget import Budget
from .evaluator import Evaluator
from .exact import Exact
from .gate import Gate
from .incumbent import Incumbent
from .meter import Meter, Stop
from .ocba import Ocba
from .progress import Progress
from .replicated import Replicated
from .scba import Scba
from .validation import Validation

EVALUATORS: Registry[type[Evaluator]] = Registry("evaluator", Exact, Replicated, Scba, Ocba)

__all__ = [
    "EVALUATORS", "Budget", "Evaluator", "Gate", "Incumbent", "Meter", "Progress", "Stop",
    "Validation",
]  # fmt: skip
