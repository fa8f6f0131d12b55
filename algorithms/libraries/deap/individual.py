"""Ordinary classes for DEAP, as unpickling one that `deap.creator` made replaces it."""

import array
from collections.abc import Sequence
from typing import Any

import numpy as np
from deap import base

from ....evaluators.fronts import merits
from ....problems import Floats, Ints


class Fitness(base.Fitness):
    """Every objective is minimised. A plan that breaks a rule has values of 1e100 or more."""

    def __init__(self, objectives: int, wvalues: tuple[float, ...] = ()) -> None:
        self.weights = (-1.0,) * objectives
        self.wvalues = wvalues

    def __deepcopy__(self, memo: Any) -> "Fitness":
        return Fitness(len(self.weights), self.wvalues)


class Individual(array.array):
    """Slices of an array are copies, so DEAP's own crossovers are safe, unlike with NumPy's."""

    fitness: Fitness

    @classmethod
    def of(cls, genes: Ints, objectives: int) -> "Individual":
        individual = cls("q", genes.tobytes())
        individual.fitness = Fitness(objectives)
        return individual

    def __deepcopy__(self, memo: Any = None) -> "Individual":
        twin = Individual("q", self)
        twin.fitness = self.fitness.__deepcopy__(memo)
        return twin

    @property
    def genes(self) -> Ints:
        """A view that shares the individual's memory."""
        return np.frombuffer(self, dtype=np.int64)

    @property
    def point(self) -> tuple[float, ...]:
        return tuple([-value for value in self.fitness.wvalues])


def scores_of(individuals: Sequence[Individual]) -> Floats:
    return merits(-np.array([individual.fitness.wvalues for individual in individuals]))
