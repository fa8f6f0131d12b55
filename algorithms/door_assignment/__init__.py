"""The algorithms that know the structure of door assignment.

`auto` is simulated annealing with restarts. It is fast because, once one side's doors are fixed,
the cost of a site on the other side depends only on its own door. The search keeps that cost for
every site and door. Moving a site or swapping two is then costed in constant time, and so is
exchanging all the sites of two doors, once their costs are summed.

1. Each step costs all moves of one site or one door. It picks one of them, or none, with its
   Boltzmann probability. A truck may move alone, with its sites, or with its whole door.
2. A door may be overfull for a while, at a penalty. Each door's penalty adapts until the door is
   overfull only a small share of the time, so the central doors, which every site wants, get high
   penalties.
3. A quick first run finds the range of temperatures that matters on this instance.
4. A quarter of the budget fills a pool of plans, each annealed from a random start. The rest
   improves them: it reheats one and cools it again, or anneals one side afresh while the other is
   fixed. The pool shrinks to one plan by the end. With several workers, the threads share this
   pool.
5. Small instances are solved exactly. With up to 50,000 genomes, all are tried. With up to 10¹⁹
   ways to assign the doors, CP-SAT gets the best plan and up to half of the budget to prove it.
   `--option prove=false` turns both off.
"""

from .auto import DoorAuto
from .cp_sat.algorithm import DoorCpSat

__all__ = ["DoorAuto", "DoorCpSat"]
