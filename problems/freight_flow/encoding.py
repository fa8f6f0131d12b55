"""The genome of a night. It states a whole plan, so that every plan has one.

A time takes two genes, its minute and its part of that minute.
"""

import math
from typing import NamedTuple

import numpy as np

from ..genome import Genome, Integers, Ints
from ..items import NONE
from ..kernels.compiling import helper, kernel
from ..solution import Plan
from .data import FlowData, horizon
from .night import Night
from .timing import Flow, can_ride, empty_flow, put_on

PARTS = 36_036_000
"""Of a minute. Every number up to 16 divides it, and so do 1,000 and 3,600."""
DOOR, FORKLIFTS, START, LOADING, START_PART, LOADING_PART, TRUCK = range(7)
"""The segments. All but the last have a gene for each truck."""


class Encoding(NamedTuple):
    """What kernels need to read and write genomes."""

    data: FlowData
    high: Ints
    """The highest value of each gene."""


def genome_of(data: FlowData) -> Genome:
    """Return the segments. Times count from the minute of each truck's release."""
    trucks = data.trucks
    options = data.shipments["last_trailer"] - data.shipments["first_trailer"]
    span = (np.minimum(trucks["departs"], horizon(data)) - np.floor(trucks["release"])).clip(0)
    starts = span * ~trucks["has_start"]
    loadings = span * (trucks["is_trailer"] & trucks["may_load"] & ~trucks["has_loading"])
    doors = np.maximum(trucks["choices"] - trucks["must_dock"], 0)
    parts = [
        Integers(0, (times > 0) * (PARTS - 1), f"{name} parts").saying(
            f"The part of a minute that is added to each truck's {name}."
        )
        for name, times in (("start", starts), ("loading", loadings))
    ]
    for segment in parts:
        segment.attention = 0.01
    return Genome(
        Integers(0, doors, "doors").saying(
            "Which of the doors that fit each truck it takes. One more is the yard."
        ),
        Integers(trucks["least_forklifts"], trucks["most_forklifts"], "forklifts").saying(
            "How many work on each truck."
        ),
        Integers(0, starts, "starts").saying("The minutes that each truck waits for its door."),
        Integers(0, loadings, "loadings").saying(
            "The minutes after its arrival before which each truck is not loaded."
        ),
        *parts,
        Integers(0, options, "loads").saying(
            "Which of its destination's trucks each shipment takes. One more is none.",
            first_item=len(trucks),
        ),
    )


@helper
def read_genes(data: FlowData, genes: Ints, flow: Flow) -> None:
    """Fill in the decisions of a plan. A shipment is missed if one of its trucks is in the yard."""
    count = len(data.trucks)
    for number in range(count):
        truck = data.trucks[number]
        stay = flow.stays[number]
        choice = genes[DOOR * count + number]
        stay.door = data.door_choices[number, choice] if choice < truck.choices else NONE
        stay.forklifts = genes[FORKLIFTS * count + number]
        base = math.floor(truck.release)
        start = base + genes[START * count + number] + genes[START_PART * count + number] / PARTS
        stay.start = max(start, truck.release)
        stay.not_before = base + genes[LOADING * count + number]
        stay.not_before += genes[LOADING_PART * count + number] / PARTS
    for index in range(len(data.shipments)):
        shipment = data.shipments[index]
        place = shipment.first_trailer + (0 if shipment.is_loaded else genes[TRUCK * count + index])
        rides = place < shipment.last_trailer and can_ride(data, flow, index, data.trailers[place])
        put_on(flow, index, data.trailers[place] if rides else NONE)


@helper
def write_genes(encoding: Encoding, flow: Flow, genes: Ints) -> None:
    """Write the genome of a plan. What no gene can say is taken to the nearest that it can."""
    data = encoding.data
    count = len(data.trucks)
    for number in range(count):
        truck = data.trucks[number]
        stay = flow.stays[number]
        choice = 0
        while choice < truck.choices and data.door_choices[number, choice] != stay.door:
            choice += 1
        genes[DOOR * count + number] = choice
        genes[FORKLIFTS * count + number] = max(stay.forklifts, truck.least_forklifts)
        for minute, part, time in (
            (START, START_PART, stay.start),
            (LOADING, LOADING_PART, stay.not_before),
        ):
            waited = min(max(time - math.floor(truck.release), 0.0), 1e9)
            parts = round(waited * PARTS) if stay.door != NONE else 0
            genes[minute * count + number] = parts // PARTS
            genes[part * count + number] = parts % PARTS
    for index in range(len(data.shipments)):
        shipment = data.shipments[index]
        place = shipment.first_trailer
        while place < shipment.last_trailer and data.trailers[place] != flow.receiver[index]:
            place += 1
        genes[TRUCK * count + index] = place - shipment.first_trailer
    for gene in range(len(genes)):
        genes[gene] = min(genes[gene], encoding.high[gene])


@kernel
def genes_of(encoding: Encoding, flow: Flow) -> Ints:
    """Return the genome of a plan."""
    genes = np.empty(len(encoding.high), np.int64)
    write_genes(encoding, flow, genes)
    return genes


def flow_of(night: Night, data: FlowData, plan: Plan) -> Flow:
    """Return the decisions of a plan as arrays. Rows with unknown names are passed over."""
    flow = empty_flow(data)
    door_number = {door.name: number for number, door in enumerate(night.doors)}
    flow.stays["door"] = NONE
    flow.stays["start"] = data.trucks["release"]
    for row in plan.get("schedule", ()):
        if row["truck"] in night.number_of and row.get("start") is not None:
            stay = flow.stays[night.number_of[row["truck"]]]
            stay["door"] = door_number.get(row.get("door") or "", NONE)
            stay["start"] = row["start"]
            stay["forklifts"] = min(row.get("forklifts") or 1, night.max_forklifts)
            stay["not_before"] = row.get("loading") or 0
    riding = {row["shipment"]: row.get("truck") for row in plan.get("loads", ())}
    for index, shipment in enumerate(night.shipments):
        put_on(flow, index, night.number_of.get(riding.get(shipment.name) or "", NONE))
    return flow
