"""Moving one truck or one shipment of a night by hand, and delaying what is then in its way.

No truck starts sooner than it did, as its start decides which freight goes direct.
"""

import itertools
from typing import Any

import numpy as np

from ...tables.errors import InputError
from ..items import NONE
from ..kernels.compiling import kernel
from ..moving import named
from ..solution import Plan
from ..terminal.moving import start_given
from ..terminal.terminal import TOLERANCE, overlap
from .cost import time_flow
from .data import FlowData, horizon
from .encoding import flow_of
from .night import MISSED, Night
from .timing import Flow, put_on

YARD = "yard"
DELAYS_FOR_EACH_TRUCK = 50
"""The limit on delays, which trucks that wait for each other would go on with for ever."""


def moved_flow(night: Night, data: FlowData, plan: Plan, item: Any, to: Any, at: Any) -> Flow:
    """A truck goes to a door or the YARD, and a shipment to a truck or is MISSED."""
    shipments = {f"shipment.{one.name}": index for index, one in enumerate(night.shipments)}
    shipments |= {one.name: index for index, one in enumerate(night.shipments)}
    name = named("truck or shipment", item, [*shipments, *night.number_of])
    flow = flow_of(night, data, plan)
    is_fixed = data.trucks["has_start"] | data.trucks["has_started"]
    if name in night.number_of:
        number = night.number_of[name]
        _move_truck(night, flow, number, to, at)
        is_fixed[number] |= at is not None
        if flow.stays["door"][number] == NONE:
            is_stranded = (flow.receiver == number) | (data.shipments["sender"] == number)
            for index in np.flatnonzero(is_stranded).tolist():
                put_on(flow, index, NONE)
    elif to is None or at is not None:
        raise InputError(f"{name} is a shipment. Give its truck with --to, and leave out --at.")
    else:
        truck = named("truck", to, [MISSED, *night.number_of])
        put_on(flow, shipments[name], night.number_of.get(truck, NONE))
    # Where the others cannot make way for the truck, only its own clash is left to report.
    if not _make_way(night, data, flow, is_fixed, NONE):
        _make_way(night, data, flow, is_fixed, night.number_of.get(name, NONE))
    return flow


def _move_truck(night: Night, flow: Flow, number: int, to: Any, at: Any) -> None:
    stay = flow.stays[number]
    doors = {door.name: place for place, door in enumerate(night.doors)}
    if to is not None:
        stay["door"] = doors.get(named("door", to, [YARD, *doors]), NONE)
        stay["forklifts"] = max(stay["forklifts"], 1)
    if (start := start_given(night, at, night.trucks[number].arrival)) is not None:
        stay["not_before"] += start - stay["start"]
        stay["start"] = start


def _make_way(night: Night, data: FlowData, flow: Flow, is_fixed: Any, ignored: int) -> bool:
    """Delay trucks until no door and no forklift is wanted twice, and return whether that ended.

    No truck waits for the door of the `ignored` one.
    """
    stays = flow.stays
    stays["forklifts"] = stays["forklifts"].clip(1)
    _time(data, flow)
    as_given = stays.copy()
    # Each door keeps its order. A truck at a fixed time goes before those that it meets.
    turn = np.where(is_fixed, stays["start"], np.maximum(stays["start"], stays["end"] - TOLERANCE))
    doors = np.where(np.arange(len(stays)) == ignored, NONE, stays["door"])
    order = turn.argsort(kind="stable")
    queues = [order[doors[order] == door].tolist() for door in range(len(night.doors))]
    for _ in range(DELAYS_FOR_EACH_TRUCK * len(stays)):
        if not (_free_doors(night, stays, queues, is_fixed) or _free_crew(data, stays, is_fixed)):
            return True
        _time(data, flow)
        if stays["start"].max() > 2 * horizon(data):
            break
    stays[:] = as_given
    return False


def _free_doors(night: Night, stays: Any, queues: list[list[int]], is_fixed: Any) -> bool:
    """Delay the first truck of each door that finds it taken. Return whether there was any."""
    has_delayed = False
    for door, queue in zip(night.doors, queues, strict=True):
        pinned = [(stays["start"][n], stays["end"][n]) for n in queue if is_fixed[n]]
        gap = night.changeover
        taken = [*door.closures, *((since - gap, until + gap) for since, until in pinned)]
        free = door.available
        for number in itertools.filterfalse(is_fixed.__getitem__, queue):
            stay = stays[number]
            span = stay["start"], stay["end"]
            start = max([free, *(other[1] for other in taken if overlap(span, other))])
            if start > stay["start"] + TOLERANCE:
                stay["start"] = start
                has_delayed = True
                break
            free = stay["end"] + gap
    return has_delayed


def _free_crew(data: FlowData, stays: Any, is_fixed: Any) -> bool:
    """At the first shortage of forklifts, delay the work that began last. Return whether any is."""
    unloads = np.flatnonzero((stays["unloading_work"] > 0) & (stays["door"] != NONE))
    loads = np.flatnonzero((stays["loading_work"] > 0) & (stays["door"] != NONE))
    trucks = np.append(unloads, loads)
    begins = np.append(stays["start"][unloads], stays["loading"][loads])
    ends = np.append(stays["open"][unloads], stays["loaded"][loads])
    may_wait = ~np.append(is_fixed[unloads], data.trucks["has_loading"][loads])
    changes = data.crew.times[: data.crew.size[0]]
    moments = np.unique(np.append(begins, changes[1:])) + TOLERANCE
    is_busy = (begins <= moments[:, None]) & (moments[:, None] < ends)
    on_hand = data.crew.free[changes.searchsorted(moments, "right") - 1]
    is_short = (is_busy @ stays["forklifts"][trucks] > on_hand) & (is_busy & may_wait).any(axis=1)
    if not is_short.any():
        return False
    first = int(is_short.argmax())
    last = int(np.where(is_busy[first] & may_wait, begins, -np.inf).argmax())
    is_busy[first, last] = False
    later = np.append(ends[is_busy[first]], changes[changes > moments[first]])
    if len(later):
        stays["start" if last < len(unloads) else "not_before"][trucks[last]] = later.min()
    return bool(len(later))


@kernel
def _time(data: FlowData, flow: Flow) -> None:
    time_flow(data, flow)
