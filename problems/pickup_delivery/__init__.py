"""Pickup and delivery through one dock (Wen, Larsen, Clausen, Cordeau and Laporte 2009)."""

from .data import Day
from .problem import PickupDelivery

__all__ = ["Day", "PickupDelivery"]
