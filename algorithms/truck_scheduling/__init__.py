"""The tuned search and the CP-SAT model for truck scheduling."""

from .auto import ScheduleAuto
from .cp_sat.algorithm import ScheduleCpSat

__all__ = ["ScheduleAuto", "ScheduleCpSat"]
