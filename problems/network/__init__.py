"""The docks, suppliers and retailers that location and routing both read."""

from .network import ANYWHERE, Network

__all__ = ["ANYWHERE", "Network"]
