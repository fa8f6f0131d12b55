"""Reasons that no door plan can exist, seen without a search."""

from collections.abc import Iterator

from ...tables.errors import figure
from .tables import Terminal


def obstacles(terminal: Terminal) -> Iterator[str]:
    served = {(site, door) for _, site, door in terminal.truck_costs}
    for side in terminal.sides:
        limit = side.limit
        for site, volume in zip(side.sites, side.volume.tolist(), strict=True):
            if volume > limit.max():
                yield (
                    f"{side.site_kind} {site} has a volume of {figure(volume)}, but the largest "
                    f"{side.name} door holds {figure(side.capacity.max())}. "
                    "Split the site or raise a door's capacity."
                )
            elif served and not any(
                (site, door) in served and volume <= most
                for door, most in zip(side.doors, limit, strict=True)
            ):
                yield (
                    f"{side.site_kind} {site} has no truck at any door that can hold it. "
                    "Add a row for it to truck_costs."
                )
        if side.volume.sum() > limit.sum():
            yield (
                f"the {side.site_kind}s have a volume of {figure(side.volume.sum())}, but the "
                f"{side.name} doors hold {figure(side.capacity.sum())}: "
                f"{figure(side.volume.sum() - side.capacity.sum())} short. Add doors or capacity."
            )
