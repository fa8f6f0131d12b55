"""Arrays that users' code may read and not change."""

from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")


def read_only(value: Value) -> Value:
    """A view of an array, or a named tuple of such views. Anything else is returned as it is."""
    if isinstance(value, np.ndarray) and value.flags.writeable:
        view: Any = value.view()
        view.flags.writeable = False
        return view
    if isinstance(value, tuple) and hasattr(value, "_make"):
        parts = list(map(read_only, value))
        if any(new is not old for new, old in zip(parts, value, strict=True)):
            return value._make(parts)
    return value
