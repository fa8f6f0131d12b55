"""Routing (Mousavi, Tavakkoli-Moghaddam and Siadat): pickup and delivery routes from the docks."""

from .data import Route
from .problem import Routing

__all__ = ["Route", "Routing"]
