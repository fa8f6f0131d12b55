"""The time rule of a route, for every search (Vidal, Crainic, Gendreau and Prins 2013).

A stretch of a route is summed up in four numbers, and two stretches join in constant time. A
vehicle that comes late goes back in time to the closing, so that one delay is counted only once.
These functions run in kernels and in Python alike.
"""

from typing import Any, NamedTuple

from ..kernels.compiling import helper


class DurationSegment(NamedTuple):
    """Some stops in a row, from the beginning of the first's service to the end of the last's."""

    duration: float
    """The least that it can take, with waiting."""
    time_warp: float
    """By how much it misses windows. It is 0 if all can be kept."""
    earliest: float
    """The soonest start that has that duration. A sooner one only waits longer."""
    latest: float
    """The last start that adds no time warp."""


@helper
def join(first: DurationSegment, travel: float, second: DurationSegment) -> DurationSegment:
    """One stretch, a leg that takes `travel`, and another stretch."""
    reached = first.duration - first.time_warp + travel
    wait = max(second.earliest - reached - first.latest, 0.0)
    warp = max(first.earliest + reached - second.latest, 0.0)
    return DurationSegment(
        first.duration + travel + wait + second.duration,
        first.time_warp + warp + second.time_warp,
        max(second.earliest - reached, first.earliest) - wait,
        min(second.latest - reached, first.latest) + warp,
    )


@helper
def service_at(place: Any) -> DurationSegment:
    """One stop, from a record with the fields `service`, `opens` and `closes`."""
    return DurationSegment(place["service"], 0.0, place["opens"], place["closes"])


@helper
def soonest_end(segment: DurationSegment) -> float:
    """When the stretch ends at the soonest."""
    return segment.earliest + segment.duration - segment.time_warp
