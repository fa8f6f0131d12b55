"""The user's operator in ruins.toml."""

from typing import Any

import numba

import crossdock


@crossdock.ruin
@numba.njit
def radial(state: Any, rng: Any, size: int = 10) -> Any:
    """A random site and its nearest neighbours (Schrimpf and others 2000)."""
    return state.data.near[rng.integers(0, len(state.group)), :size]
