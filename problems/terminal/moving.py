"""What both kinds of terminal share in moving a truck by hand."""

from typing import Any

from ...tables.errors import InputError
from ...tables.values.times import moment
from .terminal import Terminal, stay_from


def start_given(terminal: Terminal, at: Any, arrival: float) -> float | None:
    """Return in minutes the start that the user asks for, on the day nearest to the arrival."""
    try:
        return None if at is None else terminal.calendar.moment_near(moment(at), stay_from(arrival))
    except ValueError as error:
        raise InputError(f"--at: {error}") from None
