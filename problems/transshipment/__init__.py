"""Transshipment through cross-docks, direct or both (Aiello, Enea and Muriana)."""

from .problem import Transshipment

__all__ = ["Transshipment"]
