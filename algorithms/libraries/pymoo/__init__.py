"""Algorithms that pymoo runs. Their options are declared without loading pymoo."""

from .algorithms import Brkga, De, Ga, Pso, PymooObject, ScbaGa, VaisiGa
from .fronts import Nsga2, Nsga3, SmsEmoa, Spea2

__all__ = [
    "Brkga",
    "De",
    "Ga",
    "Nsga2",
    "Nsga3",
    "Pso",
    "PymooObject",
    "ScbaGa",
    "SmsEmoa",
    "Spea2",
    "VaisiGa",
]
