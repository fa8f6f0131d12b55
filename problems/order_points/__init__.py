"""Order points (Wu, Dong and Yang): how many units of each product to gather for one truck."""

from .problem import OrderPoints

__all__ = ["OrderPoints"]
