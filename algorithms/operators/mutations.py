"""Mutations. Each takes a population of one segment, and changes every row that can change."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ...problems import Ints, Segment
from ...problems.options import Share
from .draws import below, one_true, two_positions
from .operator import mutation


def _chosen_genes(count: int, space: Segment, rng: Generator, gene_rate: float) -> tuple[Any, Any]:
    """Rows and positions: one gene in each row that is free to change, and others by chance."""
    free = np.flatnonzero(space.low < space.high)
    rows = np.arange(count if len(free) else 0)
    picks = below(len(free), len(rows), rng)
    if gene_rate:
        chosen = rng.random((len(rows), len(free))) < gene_rate
        chosen[rows, picks] = True
        rows, picks = np.nonzero(chosen)
    return rows, free[picks]


@mutation("integers", batch=True)
def plus_minus_one(genes: Ints, space: Segment, rng: Generator, gene_rate: Share = 0.0) -> Ints:
    """Step one gene up or down, and each other with chance `gene_rate`. Turns back at a bound."""
    rows, positions = _chosen_genes(len(genes), space, rng, gene_rate)
    old = genes[rows, positions]
    rises = (old == space.low[positions]) | (rng.random(len(rows)) < 0.5)
    genes[rows, positions] = np.where(rises & (old < space.high[positions]), old + 1, old - 1)
    return genes


@mutation("integers", batch=True)
def random_reset(genes: Ints, space: Segment, rng: Generator, gene_rate: Share = 0.0) -> Ints:
    """Give one gene another value, and each other gene with chance `gene_rate`."""
    rows, positions = _chosen_genes(len(genes), space, rng, gene_rate)
    low = space.low[positions]
    drawn = low + below(space.high[positions] - low, len(rows), rng)
    genes[rows, positions] = drawn + (drawn >= genes[rows, positions])
    return genes


@mutation("integers", batch=True)
def creep(genes: Ints, space: Segment, rng: Generator, gene_rate: Share = 0.0) -> Ints:
    """Step one gene by any amount, with small steps as likely as large. It stops at a bound."""
    rows, positions = _chosen_genes(len(genes), space, rng, gene_rate)
    old, low, high = genes[rows, positions], space.low[positions], space.high[positions]
    step = ((high - low + 1.0) ** rng.random(len(rows))).astype(np.int64)
    rises = ((old == low) | (rng.random(len(rows)) < 0.5)) & (old < high)
    genes[rows, positions] = np.clip(np.where(rises, old + step, old - step), low, high)
    return genes


@mutation("integers", "permutation", batch=True)
def swap(genes: Ints, space: Segment, rng: Generator) -> Ints:
    """Exchange two genes that differ and that fit each other's bounds."""
    rows = np.arange(len(genes))
    first = below(len(space), len(genes), rng)
    value = genes[rows, first][:, None]
    fits = (genes != value) & (space.low <= value) & (value <= space.high)
    fits &= (space.low[first, None] <= genes) & (genes <= space.high[first, None])
    second = one_true(fits, rng)
    second = np.where(fits[rows, second], second, first)
    genes[rows, first], genes[rows, second] = genes[rows, second], value[:, 0]
    return genes


def _rotate(genes: Ints, rng: Generator, by: Any) -> Ints:
    """Turn a random stretch of each row, so that the gene at one end moves to the other."""
    start, end = two_positions(genes.shape[1], len(genes), rng)
    position = np.arange(genes.shape[1])
    turned = start + (position - start + by) % (end - start + 1)
    source = np.where((start <= position) & (position <= end), turned, position)
    return np.take_along_axis(genes, source, axis=1)


@mutation("permutation", batch=True)
def forward_insert(genes: Ints, space: Segment, rng: Generator) -> Ints:
    """Move one gene to a later place."""
    return _rotate(genes, rng, 1)


@mutation("permutation", batch=True)
def backward_insert(genes: Ints, space: Segment, rng: Generator) -> Ints:
    """Move one gene to an earlier place."""
    return _rotate(genes, rng, -1)


@mutation("permutation", batch=True)
def insert(genes: Ints, space: Segment, rng: Generator) -> Ints:
    """Move one gene to another place."""
    return _rotate(genes, rng, 2 * below(2, (len(genes), 1), rng) - 1)


@mutation("permutation", batch=True)
def inversion(genes: Ints, space: Segment, rng: Generator) -> Ints:
    """Reverse a stretch of genes."""
    start, end = two_positions(len(space), len(genes), rng)
    position = np.arange(len(space))
    source = np.where((start <= position) & (position <= end), start + end - position, position)
    return np.take_along_axis(genes, source, axis=1)
