"""What the searches for location and routing share.

Opening or closing a dock changes so much of a plan that annealing would never accept it as a single
move. So in both models, `auto` anneals several sets of docks separately, and gives more time to
those that do well.

1. A Lagrangian relaxation gives a bound on the cost. It puts a price on serving each site, and each
   dock takes the most profitable sites that fit. The limits on stock, `max_open` and `budget` get
   prices too. In routing, a site's cost is estimated as its load's share of a round trip, so there
   the relaxation is only a guide.
2. Branch and bound on the docks lists sets of docks, with the most promising first. As in kernel
   search, it branches only on the docks that the relaxation leaves in doubt. This may take a third
   of the budget before the first good plan appears. If at most six docks are optional, routing
   simply lists all sets.
3. Each of these sets gets a short annealing run. So do the neighbours of the best sets, which open,
   close or swap one dock.
4. The best eight sets get a longer run, the best three a longer one still, and the winner gets the
   rest of the budget. A set that is far behind drops out at once. If time is short, only the winner
   goes on.
"""
