"""What every CP-SAT model shares. Only `engine` and the models themselves load OR-Tools."""

from .algorithm import CpSat

__all__ = ["CpSat"]
