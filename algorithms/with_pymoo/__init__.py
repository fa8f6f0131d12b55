"""Algorithms that pymoo runs. Their options are declared without loading pymoo."""

from .algorithms import Brkga, De, Ga, Pso, PymooObject, ScbaGa, VaisiGa

__all__ = ["Brkga", "De", "Ga", "Pso", "PymooObject", "ScbaGa", "VaisiGa"]
