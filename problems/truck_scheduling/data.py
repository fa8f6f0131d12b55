"""The arrays of a truck scheduling instance, for compiled code."""

from typing import NamedTuple

from ..genome import Floats, Ints


class SchedulingData(NamedTuple):
    """Trucks and doors are numbered with the inbound ones first."""

    inbound: int
    inbound_doors: int
    arrival: Floats
    available: Floats
    at_the_door: Floats
    """Each truck's time to unload or load, apart from travel."""
    sender: Ints
    receiver: Ints
    pallets: Floats
    travel: Floats
    """Between any two doors of different sides, either way round."""

    @property
    def sides(self) -> tuple[tuple[range, range], ...]:
        """The trucks and the doors of each side."""
        return (
            (range(self.inbound), range(self.inbound_doors)),
            (
                range(self.inbound, len(self.arrival)),
                range(self.inbound_doors, len(self.available)),
            ),
        )

    @property
    def across(self) -> Floats:
        return self.travel[: self.inbound_doors, self.inbound_doors :]

    @property
    def horizon(self) -> float:
        """No schedule on the front ends later: it would have idle time that could be cut out."""
        work = self.at_the_door.sum() + 2 * self.pallets.sum() * self.travel.max()
        return float(max(self.arrival.max(), self.available.max()) + work)
