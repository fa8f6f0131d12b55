"""The searches that know transshipment."""

from .auto import TransshipmentAuto
from .cp_sat import TransshipmentCpSat

__all__ = ["TransshipmentAuto", "TransshipmentCpSat"]
