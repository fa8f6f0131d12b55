"""Solving and evaluating, the results of both, and experiments made of many runs."""

from .experiment import run
from .result import Result, read_result
from .solving import evaluate, solve

__all__ = ["Result", "evaluate", "read_result", "run", "solve"]
