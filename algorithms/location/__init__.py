"""The tuned search, the paper's annealing and the CP-SAT model for location.

A move of `auto` sends a site to another dock, exchanges it for the one or two sites that best make
room there, or moves a supplier and a retailer together. A dock may exceed its limits for a while,
at a penalty that adapts. From time to time, CP-SAT re-solves a few neighbouring docks with their
sites. If the instance has at most 7,000 choices of site, dock and period, CP-SAT also gets up to
half of the budget to prove the best plan. `prove=false` turns CP-SAT off.
"""

from .auto import LocationAuto
from .cp_sat.algorithm import LocationCpSat

__all__ = ["LocationAuto", "LocationCpSat"]
