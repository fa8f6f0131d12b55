import numpy as np
import pytest

import crossdock
from crossdock import InputError
from crossdock.algorithms import configure
from helpers import OUTSIDE
from outside import Unloading, halves, jump

PROBLEM = crossdock.read("example:terminal")


@pytest.mark.parametrize(
    ("algorithm", "options", "expected"),
    [
        ("gaa", {}, "nearest is 'ga'"),
        ("ga", {"populaton": 5}, "unknown option 'populaton'. The nearest is 'population'"),
        ("ga", {"siz": 3}, "nearest is 'size'"),
        ("ga", {"selection": "roulette", "size": 3}, "unknown option 'size'"),
        ("ga", {"population": 1}, "population cannot be 1"),
        ("ga", {"mutation_rate": float("nan")}, "mutation_rate cannot be nan"),
        ("ga", {"win_probability": 2}, "tournament: the option win_probability cannot be 2"),
        ("ga", {"crossover": "pmx"}, "'pmx' works on permutation genomes.*Choose from: one-point"),
        ("ga", {"crossover": "unifrom"}, "nearest is 'uniform'"),
        ("ga", {"mutation": halves}, "'halves' is a crossover"),
        ("ga", {"mutation": len}, "@crossdock.mutation"),
        ("ga", {"mutation": "nowhere.py:jump"}, "nowhere.py: no such file"),
        ("ga", {"mutation": f"{OUTSIDE}:jmp"}, "nearest is 'jump'"),
        ("ga", {"evaluator": "exakt"}, "nearest is 'exact'"),
        ("de", {"mutation": "swap"}, "unknown option 'mutation'"),
        ("deap-ga", {"crossover_rate": 0, "mutation_rate": 0}, "no child"),
        ("deap-mu-plus-lambda", {"crossover_rate": 0.9}, "add up to 1 at most"),
        ("exhaustive", {}, r"cannot finish: there are about 10\^43 genomes"),
        ("auto", {"seconds": 0}, "seconds cannot be 0"),
        ("auto", {"workers": 0}, "workers cannot be 0"),
        ("auto", {"seed": -1}, "seed cannot be -1"),
    ],
)
def test_a_bad_choice_is_refused_before_the_run(algorithm, options, expected):
    with pytest.raises(InputError, match=expected):
        crossdock.solve(PROBLEM, algorithm, callback=pytest.fail, **options)


@pytest.mark.parametrize("key", ["size", "tournament.size", "selection.size"])
def test_an_operators_keywords_are_options(key):
    options = configure(PROBLEM, "ga", {key: "5", "mutation": jump, "times": 2}).options
    assert (options["tournament.size"], options["jump.times"]) == (5, 2)


def test_segments_that_an_operator_leaves_out_get_their_default():
    options = configure(Unloading(), "ga", {"mutation": jump, "crossover": "pmx"}).options
    assert (options["mutation"], options["crossover"]) == ("jump+insert+inversion", "pmx+uniform")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (lambda genes: None, "must return genes as long as"),
        (lambda genes: genes[1:], "must return genes as long as"),
        (lambda genes: genes + 99, "whole numbers from space.low to space.high"),
        (lambda genes: np.full(len(genes), 0.5), "whole numbers from space.low to space.high"),
        (lambda genes: 1 / 0, r"raised ZeroDivisionError.*test_configuration\.py, line"),
    ],
)
def test_a_faulty_operator_is_named(body, expected):
    @crossdock.mutation("integers")
    def mine(genes, space, rng):
        return body(genes)

    with pytest.raises(InputError, match=f"the mutation mine .*{expected}"):
        crossdock.solve(PROBLEM, "ga", mutation=mine, evaluations=200)


def test_a_decorator_needs_a_known_kind():
    with pytest.raises(InputError, match="nearest is 'integers'"):
        crossdock.mutation("integer")
    with pytest.raises(InputError, match="say what the mutation works on"):
        crossdock.mutation(len)
