"""The baseline of freight flow.

A trailer is loaded from the floor as soon as it docks. Freight with no trailer yet has its travel
booked ahead, and three sizes of that booking are tried.
"""

from ...problems.freight_flow import FreightFlow
from ..framework.algorithm import Algorithm
from ..framework.search import Search


class Dispatch(Algorithm[FreightFlow]):
    """No search: the most urgent truck first, at the nearest free door, into the first trailer."""

    name = "dispatch"
    several_objectives = True

    def run(self, search: Search[FreightFlow]) -> None:
        search.evaluate(search.problem.dispatcher.plan)
