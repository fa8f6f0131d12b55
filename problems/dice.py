"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014), one word of state."""

import numpy as np
from numpy.typing import NDArray

from .compiled import inlined

Dice = NDArray[np.uint64]

_STRIDE = np.uint64(0x9E3779B97F4A7C15)


def new_dice(rng: np.random.Generator) -> Dice:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@inlined
def _mixed(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def _bits(dice: Dice) -> np.uint64:
    dice[0] += _STRIDE
    return _mixed(dice[0])


@inlined
def _fraction(bits: np.uint64) -> float:
    return (float(np.int64(bits >> np.uint64(11))) + 1.0) * 2.0**-53


@inlined
def below(dice: Dice, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return int(np.int64((_bits(dice) >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32)))


@inlined
def uniform(dice: Dice) -> float:
    """A number above 0 and at most 1, so that its logarithm is finite."""
    return _fraction(_bits(dice))


@inlined
def stream(scenario: np.uint64, purpose: int) -> np.uint64:
    """The draws that one scenario keeps for one purpose."""
    return _mixed(_mixed(scenario) + np.uint64(purpose) * _STRIDE)


@inlined
def draw(of_stream: np.uint64, number: int) -> float:
    """Like `uniform`, but any draw of a stream can be had without those before it."""
    return _fraction(_mixed(of_stream + np.uint64(number + 1) * _STRIDE))
