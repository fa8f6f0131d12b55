"""The tuned search for order points."""

from .auto import OrderPointsAuto

__all__ = ["OrderPointsAuto"]
