"""Aiello, Enea and Muriana's study: which strategy wins, and how that holds up as demand moves."""

from .result import Study
from .trials import study

__all__ = ["Study", "study"]
