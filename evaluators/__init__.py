"""The one gate to the objective: the budget, replications, and the final validation."""

from ..problems.registry import Registry
from .budget import Budget
from .evaluator import Evaluator
from .exact import Exact
from .gate import Gate, Progress, Stop
from .ocba import Ocba
from .replicated import Replicated
from .scba import Scba
from .validation import Validation

EVALUATORS: Registry[type[Evaluator]] = Registry("evaluator", Exact, Replicated, Scba, Ocba)

__all__ = ["EVALUATORS", "Budget", "Evaluator", "Gate", "Progress", "Stop", "Validation"]
