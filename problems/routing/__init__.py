"""Routing (Mousavi, Tavakkoli-Moghaddam and Siadat): pickup and delivery routes from the docks."""

from .problem import Routing
from .roads import Route

__all__ = ["Route", "Routing"]
