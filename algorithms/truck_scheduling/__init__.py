"""The tuned search and the CP-SAT model for truck scheduling.

`auto` runs simulated annealing on many weighted sums of the two objectives, and collects the front
from all the schedules that it meets.

1. Each run minimises service time + weight * storage time. The weights range from almost 0 to very
   high, and each run starts from the best schedule so far for its weight.
2. A move inserts a truck into another queue, or swaps it with another truck. The new place is at
   about the same time, and often near the door of a truck that it shares cargo with.
3. Other moves change how long a truck is held: so that it ends just as a truck that it feeds
   starts, for as long as delays no other truck, by a random step, or not at all.
4. After a move, only the affected trucks are re-timed. At each door, that stops at the first idle
   gap that absorbs the delay.
5. Every schedule that is costed can join the front, even if the move is rejected. That is what
   makes the front dense.
6. The rest of the budget goes to runs with random weights. Some of them minimise service time under
   a cap on storage time, because no weighted sum reaches the non-convex parts of a front. With
   several workers, the threads share the front.
7. With up to 10 trucks, CP-SAT gets up to half of the budget to prove the front. `prove=false`
   turns that off.
"""

from .auto import ScheduleAuto
from .cp_sat.algorithm import ScheduleCpSat

__all__ = ["ScheduleAuto", "ScheduleCpSat"]
