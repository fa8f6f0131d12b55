"""The one gate to the objective: the budget, its clock, and the best plan so far."""

from ..problems.registry import Registry
from .budget import Budget
from .evaluator import Evaluator
from .exact import Exact
from .gate import Gate, Progress, Stop

EVALUATORS: Registry[type[Evaluator]] = Registry("evaluator", Exact)

__all__ = ["EVALUATORS", "Budget", "Evaluator", "Gate", "Progress", "Stop"]
