"""The compiled searches for a working shift, on a priority list of the trucks.

`auto` runs simulated annealing on the priority list, with weighted sums of the objectives.

1. A move changes one truck's place in the list, its door, its forklifts or its hold. Other moves
   swap two trucks, or let two doors exchange their trucks for a stretch of time.
2. The schedule is re-timed from the first place in the list that changed. A move is rejected early
   if its added work or its first delays already cost too much.
3. The search works on each end of the front in turn, beginning with service time. An end gets
   several short runs from a high temperature, and then runs that continue from the best of those.
   The rest of the budget goes to random weights. Every accepted plan can join the front.
4. With up to 10 trucks, CP-SAT gets part of the budget to prove the front.
5. With `expected=yes`, it first plans with buffers: each truck is taken to be 1.1 standard
   deviations late, and doors get spare time. It then costs each move on 64 scenarios. These are
   drawn afresh every 300 moves, so that the plan cannot overfit them.
"""
