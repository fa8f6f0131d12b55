"""Operators, general algorithms, library adapters, the search core, and each model's kernels."""

from .built_in import BUILT_IN
from .framework.algorithm import Algorithm
from .framework.catalogue import ALGORITHMS
from .framework.configuration import Configuration, configure
from .framework.search import Search
from .libraries.pymoo import PymooObject

# The catalogue is filled from here, so that the framework need not import what is built on it.
ALGORITHMS.built_in.extend(BUILT_IN)
ALGORITHMS.adapters.append(PymooObject)

__all__ = ["ALGORITHMS", "Algorithm", "Configuration", "Search", "configure"]
