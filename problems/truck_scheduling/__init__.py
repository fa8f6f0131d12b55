"""Truck scheduling (Golias, Ivey, Ji and Lipinski): a door and a start for each truck."""

from .problem import TruckScheduling

__all__ = ["TruckScheduling"]
