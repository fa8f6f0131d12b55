"""The search of a delivery day. It is routing's, with its own insertion and its own prices.

It is compiled only for an instance that uses such a rule.

- A site may go on a trip, begin a new one, or be skipped. Some steps give a trip to another
  vehicle, or cut or join trips.
- Breaks and windows are not searched. The best of them follow from a route's order, by labelling.
  It keeps 48 labels at a stop, which a route with very many windows could exceed.
- Each step takes up again some skipped sites near its ruin. A long route pays only once it is full,
  so skipping costs half as much again while the search is hot.
"""
