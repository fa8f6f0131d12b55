"""Location (Mousavi, Tavakkoli-Moghaddam and Siadat): which docks, for whom, and when."""

from .problem import Location

__all__ = ["Location"]
