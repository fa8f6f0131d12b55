"""The searches that know transshipment."""

from .auto import TransshipmentAuto
from .cp_sat.algorithm import TransshipmentCpSat

__all__ = ["TransshipmentAuto", "TransshipmentCpSat"]
