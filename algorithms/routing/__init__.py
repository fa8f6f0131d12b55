"""The tuned search for routing, and the libraries' solvers as baselines."""

from .auto import RoutingAuto
from .cp_sat import RoutingCpSat
from .libraries import OrtoolsRouting, Pyvrp, Savings
from .two_phase import TwoPhase

__all__ = ["OrtoolsRouting", "Pyvrp", "RoutingAuto", "RoutingCpSat", "Savings", "TwoPhase"]
