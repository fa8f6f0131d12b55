"""The tuned search, the paper's annealing and the CP-SAT model for location."""

from .auto import LocationAuto
from .cp_sat.algorithm import LocationCpSat

__all__ = ["LocationAuto", "LocationCpSat"]
