import itertools

import numpy as np
import pytest
from hypothesis import given

from crossdock import Genome, Integers, Permutation
from crossdock.algorithms.operators import OPERATORS
from helpers import seeds

VARIATIONS = [
    (operator, kind)
    for role in ("crossover", "mutation")
    for operator in OPERATORS[role]
    for kind in operator.kinds
    if not operator.needs
]


def children(name, space, *parents, count=3000, **options):
    """The set of all outcomes, each a genome or a pair of them."""
    operator = OPERATORS["mutation" if len(parents) == 1 else "crossover"][name]
    populations = [np.tile(parent, (count, 1)) for parent in parents]
    operator.with_options(options).vary(tuple(populations), space, np.random.default_rng(1))
    born = np.array(populations)
    if len(parents) == 1:
        return set(map(tuple, born[0].tolist()))
    return {(tuple(a), tuple(b)) for a, b in zip(*born.tolist(), strict=True)}


@pytest.mark.parametrize(("operator", "kind"), VARIATIONS, ids=str)
@given(seed=seeds)
def test_children_stay_in_their_space(operator, kind, seed):
    rng = np.random.default_rng(seed)
    low = rng.integers(-3, 3, rng.integers(1, 8))
    space = (
        Integers(low, low + rng.integers(0, 4, len(low)))
        if kind == "integers"
        else Permutation(len(low))
    )
    parents = [Genome(space).sample(6, rng) for _ in range(1 + (operator.role == "crossover"))]
    born = [parent.copy() for parent in parents]
    operator.vary(tuple(born), space, rng)
    assert all(space.admits(child) for child in born)
    if operator.role == "crossover" and kind == "integers":
        assert (np.sort(born, axis=0) == np.sort(parents, axis=0)).all()


def test_string_of_change_uses_exactly_the_cuts_that_change_both_children():
    first, second = (0, 0, 1, 0, 1, 1, 0), (0, 0, 2, 0, 2, 2, 0)
    cuts = {(first[:c] + second[c:], second[:c] + first[c:]) for c in range(8)}
    useful = {pair for pair in cuts if not set(pair) & {first, second}}
    assert children("string-of-change", Integers(0, [2] * 7), first, second) == useful


def test_string_of_change_leaves_parents_that_no_cut_can_change():
    assert children("string-of-change", Integers(0, [2] * 3), (0, 1, 0), (0, 2, 0)) == {
        ((0, 1, 0), (0, 2, 0))
    }


def test_one_and_two_point_cuts():
    def firsts(name):
        pairs = children(name, Integers(0, [1] * 4), [0] * 4, [1] * 4)
        return {"".join(map(str, first)) for first, _ in pairs}

    assert firsts("one-point") == {"0111", "0011", "0001"}
    assert firsts("two-point") == {"0111", "0011", "0001", "0100", "0110", "0010"}
    assert len(firsts("uniform")) == 16


def test_order_crossover_matches_the_textbook_example():
    # Michalewicz's example, less one, with cuts after the third and the seventh gene.
    pairs = children("order", Permutation(9), range(9), [3, 4, 1, 0, 7, 6, 5, 8, 2])
    assert ((1, 0, 7, 3, 4, 5, 6, 8, 2), (2, 3, 4, 0, 7, 6, 5, 8, 1)) in pairs


def test_pmx_matches_the_textbook_example():
    pairs = children("pmx", Permutation(9), range(9), [3, 4, 1, 0, 7, 6, 5, 8, 2])
    assert ((3, 1, 2, 0, 7, 6, 5, 4, 8), (0, 7, 1, 3, 4, 5, 6, 8, 2)) in pairs


def test_plus_minus_one_turns_back_at_a_bound():
    space = Integers([1, 1, 1, 4], [5, 5, 5, 4])
    expected = {(2, 3, 5, 4), (1, 2, 5, 4), (1, 4, 5, 4), (1, 3, 4, 4)}
    assert children("plus-minus-one", space, [1, 3, 5, 4]) == expected
    assert children("plus-minus-one", space, [1, 3, 5, 4], gene_rate=1) == {
        (2, 2, 4, 4),
        (2, 4, 4, 4),
    }


def test_random_reset_reaches_every_other_value():
    assert children("random-reset", Integers([1, 0], [3, 1]), [2, 0]) == {(1, 0), (3, 0), (2, 1)}


def test_permutation_mutations_reach_exactly_their_neighbourhoods():
    start, pairs = list(range(5)), list(itertools.combinations(range(5), 2))

    def moved(source, target):
        genes = start.copy()
        genes.insert(target, genes.pop(source))
        return tuple(genes)

    def reach(name):
        return children(name, Permutation(5), start)

    assert reach("forward-insert") == {moved(i, j) for i, j in pairs}
    assert reach("backward-insert") == {moved(j, i) for i, j in pairs}
    assert reach("insert") == reach("forward-insert") | reach("backward-insert")
    assert reach("inversion") == {
        (*start[:i], *start[i : j + 1][::-1], *start[j + 1 :]) for i, j in pairs
    }
    assert reach("swap") == {tuple({i: j, j: i}.get(k, k) for k in start) for i, j in pairs}


def shares(name, scores, **options):
    chosen = OPERATORS["selection"][name](
        np.array(scores), 100_000, np.random.default_rng(1), **options
    )
    return np.bincount(chosen, minlength=len(scores)) / len(chosen)


@pytest.mark.parametrize(
    ("name", "scores", "options", "expected"),
    [
        ("roulette", [1.0, 2, 4, 2e100], {}, [4 / 7, 2 / 7, 1 / 7, 0]),
        ("roulette", [-5.0, -4], {}, [2 / 3, 1 / 3]),
        ("tournament", [2.0, 1, 3], {}, [3 / 9, 5 / 9, 1 / 9]),
        ("tournament", [2.0, 1], {"size": 3}, [1 / 8, 7 / 8]),
        ("tournament", [2.0, 1], {"size": 1}, [0.5, 0.5]),
        ("tournament", [2.0, 1], {"win_probability": 0.8}, [0.25 + 0.5 * 0.2, 0.25 + 0.5 * 0.8]),
    ],
)
def test_selections_match_their_closed_forms(name, scores, options, expected):
    assert shares(name, scores, **options) == pytest.approx(expected, abs=0.006)
