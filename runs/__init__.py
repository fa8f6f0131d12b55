"""Solving and evaluating, the results of both, and experiments made of many runs."""

from .indicators import hypervolume, igd_plus
from .result import Result, read_result
from .solving import evaluate, solve

__all__ = ["Result", "evaluate", "hypervolume", "igd_plus", "read_result", "solve"]
