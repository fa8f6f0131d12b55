"""OR-Tools' and PyVRP's routing solvers, on the same problem and budget as ours.

OR-Tools and PyVRP work in whole numbers, and their results depend on the scale of the data. For a
fair comparison, each gets the data in a form that suits it, whatever your units are:

- Costs are scaled by a power of ten so that a short leg has six digits. A few huge legs then do no
  harm.
- Loads and times are scaled until rounding them up stays within the checker's tolerance. Vehicles'
  rates become whole numbers of up to 2,000.
- Idle vehicles slow OR-Tools down. So it gets 30% more vehicles than the loads need, and the whole
  fleet only if it then finds no plan.
- PyVRP's default penalties suit only the scale of the X instances, so we fit them to the data. An
  excess of one mean load or one mean stop starts at the cost of 1,000 mean legs, which is about
  what its defaults come to on X. The cap on its penalties, and the weight of waiting in its choice
  of neighbours, are scaled likewise.
- The time that we take to check their plans is not charged to them. Their warnings are in the
  result's `notes`.
"""
