"""The settings and tables of a truck scheduling instance."""

from dataclasses import replace

from ...tables import Column, Schema, amount, counting
from ...tables.values.cells import yes_or_no
from ..doors import DOOR_PIN, NEEDS, SIDE
from ..objectives import ObjectiveList
from ..terminal.tables import (
    ARRIVAL,
    ARRIVAL_STD,
    CHANGEOVER,
    CLOSURES,
    DOORS,
    EXPECTED,
    FORKLIFT_SPEED,
    HANDLING_CV,
    LOAD_TIME,
    MAX_FORKLIFTS,
    NOW,
    SHIFT_START,
    TRAVEL,
    UNLOAD_TIME,
    minutes_column,
    time_column,
)

MEASURES = ("service_time", "storage_time", "lateness", "makespan")
"""What may be minimised. A re-plan has `changes` too."""

SETTINGS = (
    replace(UNLOAD_TIME, optional=True),
    replace(LOAD_TIME, optional=True),
    Column("holding", yes_or_no, True, "yes", note="Whether a truck may be kept waiting."),
    SHIFT_START,
    Column("objectives", ObjectiveList(MEASURES), True, note=f"Any of {'+'.join(MEASURES)}."),
    CHANGEOVER,
    Column("forklifts", counting, True, note="How many there are. If blank, enough."),
    MAX_FORKLIFTS,
    FORKLIFT_SPEED,
    NOW,
    HANDLING_CV,
    EXPECTED,
)
TABLES = (
    DOORS,
    Schema(
        "trucks",
        (
            Column("truck", note="The truck's name."),
            SIDE,
            ARRIVAL,
            time_column("due", optional=True, lenient=True, note="When it should have ended."),
            Column("priority", amount, True, lenient=True, note="What a late minute counts as."),
            NEEDS,
            minutes_column(
                "extra_time", optional=True, lenient=True, note="Work beside its pallets."
            ),
            ARRIVAL_STD,
            Column(
                "after",
                optional=True,
                among=("truck",),
                lenient=True,
                note="A truck that must end before this one starts.",
            ),
            DOOR_PIN,
            time_column("start", optional=True, lenient=True, note="A start that it must have."),
            time_column("end", optional=True, lenient=True, note="An end that it must have."),
            Column("forklifts", counting, True, lenient=True, note="How many it must have."),
        ),
        key=("truck",),
    ),
    Schema(
        "cargo",
        (
            Column("from", among=("truck",), note="An inbound truck."),
            Column("to", among=("truck",), note="An outbound truck."),
            Column("pallets", amount, total=sum, note="How many go from one to the other."),
        ),
        key=("from", "to"),
        optional=True,
    ),
    TRAVEL,
    CLOSURES,
)
