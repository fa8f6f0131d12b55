"""Solving and evaluating, the results of both, and experiments made of many runs."""

from .results.indicators import hypervolume, igd_plus
from .results.result import Result, read_result
from .solving.evaluate import evaluate
from .solving.move import move
from .solving.replan import replan
from .solving.solve import solve
from .solving.to_doors import to_doors

__all__ = [
    "Result",
    "evaluate",
    "hypervolume",
    "igd_plus",
    "move",
    "read_result",
    "replan",
    "solve",
    "to_doors",
]
