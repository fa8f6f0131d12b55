"""The tuned search for routing, and the libraries' solvers as baselines.

`auto` is ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe (2020),
Slack induction by string removals for vehicle routing problems. The same search serves every
instance, and rules that an instance does not use cost it next to nothing. One step of ruin and
recreate counts as one evaluation.

1. The ruin removes strings of consecutive sites from the routes near one site. Sometimes it first
   gives a route another dock or vehicle, or lets two routes exchange their tails.
2. Each removed site is put back where it costs least, though a few positions are skipped at random.
   A full route may switch to a larger vehicle, and a route that has shrunk switches to a cheaper
   one. The times of an insertion are checked in constant time, from summaries of each route's
   beginnings and ends (Vidal and others, 2013).
3. During the search, a plan may break a limit on load, on time, or on a dock's throughput or
   balance. Each has a penalty that adapts. This lets it find plans that fill a fleet exactly. Only
   plans that keep every rule are reported.
4. The race between sets of docks also tries different times of day for the change from pickups to
   deliveries.
5. With up to 24 sites, CP-SAT gets up to half of the budget to prove the best plan. `prove=false`
   turns that off.
6. With over 25 steps for each pair of sites, as for 300 sites in 10 s, several plans are cooled and
   then exchange routes (Nagata and Kobayashi, 2010). Each child is annealed where it has changed.
   It replaces those routes of its parent that it does better, by every rule and term.
7. Workers make children side by side. On a smaller budget they share one run, each on the routes of
   one area, if each can have 90 sites and 5 routes.

A table of distances often marks a closed road with a huge number. If some listed legs cost over 16
times as much as all the others, the search treats them as closed roads, and leaves them out when it
sets its temperatures.
"""

from .auto import RoutingAuto
from .baselines.algorithms import OrtoolsRouting, Pyvrp, Savings
from .cp_sat.algorithm import RoutingCpSat
from .two_phase import TwoPhase
from .under_noise import IgnoreNoise

__all__ = [
    "IgnoreNoise",
    "OrtoolsRouting",
    "Pyvrp",
    "RoutingAuto",
    "RoutingCpSat",
    "Savings",
    "TwoPhase",
]
