"""The algorithms that know the structure of door assignment."""

from .auto import DoorAuto
from .cp_sat.algorithm import DoorCpSat

__all__ = ["DoorAuto", "DoorCpSat"]
