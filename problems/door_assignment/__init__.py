"""Door assignment (Vaisi and Tavakkoli-Moghaddam): which origin and destination gets which door."""

from .problem import DoorAssignment

__all__ = ["DoorAssignment"]
