"""The searches that know transshipment.

With up to 600 paths, CP-SAT tries to prove the optimum, unless `prove=false`. Otherwise `auto` uses
simulated annealing, with moves that reroute shipments and empty part-filled trucks.

Up to a fifth of the budget first goes to a Lagrangian relaxation, which gives the bound and a plan
to start from. It puts a price on each supply, and charges the trucks into the docks by the unit.
The problem then splits by client, and OR-Tools' SCIP solves each client's part exactly. If time
runs out, the remaining clients get a weaker bound from a formula. Results of other algorithms get
that weaker bound too.

With `expected-cost` there is no bound. `auto` then anneals on a normal approximation of the trucks
on each lane, and simulates its best plans on common scenarios to choose one. `cp-sat` always plans
for mean demand.
"""

from .auto import TransshipmentAuto
from .cp_sat.algorithm import TransshipmentCpSat

__all__ = ["TransshipmentAuto", "TransshipmentCpSat"]
