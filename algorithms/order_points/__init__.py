"""The tuned search for order points.

`auto` is a local search that compares its moves on common scenarios, and spends more simulation
only where the comparison is close.

1. It tries ten designs in which the trucks of all products come equally often, and your starting
   plan if you gave one. The best of these is its start. This is the only choice that the
   `evaluator` option affects.
2. A move changes the order point of one product, of all products of one order, or of products that
   are always ordered together. The last kind matters most. With equal order points, such products
   fill their trucks at the same moments, so changing one of them alone always loses.
3. All moves are simulated on the same scenarios. For each move, only its own products and their
   orders are simulated again. Moves that are clearly worse drop out after four scenarios.
4. Winning moves that have no order in common are applied together, because their gains add up
   exactly. When no move clearly wins, the number of scenarios doubles.

Each scenario is drawn, used once and forgotten. So memory does not grow, and the search cannot
overfit a fixed sample. If every move loses, the search ends early with `stopped` set to
`converged`. That is a local optimum, and not a proof.
"""

from .auto import OrderPointsAuto

__all__ = ["OrderPointsAuto"]
