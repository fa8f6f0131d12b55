"""Searches that cannot see a problem's terms, or what a user's subclass has changed of a model.

A model's own searches read its arrays, and never call `check` or `costs`. Only some ask the terms.
The rest may still run, as the checker judges their plans. They prove nothing, and a note says so.
"""

from collections.abc import Collection

from ...problems import InputError, Problem
from ...problems.overrides import is_ours, overridden
from ...problems.terms.problem import terms_of
from ...tables.errors import listed
from .algorithm import Algorithm
from .catalogue import ALGORITHMS


def is_blind(kind: type[Algorithm], problem: Problem) -> bool:
    """Return whether the algorithm would search our own model, and not the user's."""
    return is_blind_to_terms(kind, problem) or (reads_arrays(kind) and bool(overridden(problem)))


def is_blind_to_terms(kind: type[Algorithm], problem: Problem) -> bool:
    """Return whether the problem has terms that the algorithm cannot see."""
    return bool(terms_of(problem)) and reads_arrays(kind) and not kind.prices_terms(problem)


def reads_arrays(kind: type[Algorithm]) -> bool:
    """Return whether it is one of a model's own searches, which cost no whole genomes."""
    is_a_models_own = any(
        is_ours(base) and getattr(base, "problem_type", Problem) is not Problem
        for base in kind.__mro__
    )
    return is_a_models_own and not kind.evaluates_genomes


def sighted(kind: type[Algorithm], problem: Problem, options: Collection[str]) -> type[Algorithm]:
    """Return the general `auto` in place of a blind one, unless the options are only for that."""
    if not (kind.name == "auto" and is_ours(kind) and is_blind(kind, problem)):
        return kind
    general = next(
        other
        for other in ALGORITHMS.built_in
        if other.name == kind.name and other.fits(problem) and not is_blind(other, problem)
    )
    only_its_own = kind.model_fields.keys() - general.model_fields.keys()
    return general if only_its_own.isdisjoint(options) else kind


def notes_on_blindness(algorithm: Algorithm, problem: Problem) -> list[str]:
    """Return what a result must say of what its search could not see.

    Raises:
        InputError: The search is blind, and cannot even give each plan the user's objectives.
    """
    return _notes_on_overrides(algorithm, problem) + _notes_on_terms(algorithm, problem)


def _notes_on_terms(algorithm: Algorithm, problem: Problem) -> list[str]:
    what = listed([term.title for term in terms_of(problem)])
    if is_blind_to_terms(type(algorithm), problem):
        return [
            f"{algorithm.name} cannot see {what}, and searched blind, as if there were no terms. "
            "The checker has judged the plan, but there is no proof and no bound. auto sees terms."
        ]
    if not (terms_of(problem) and problem.noisy and algorithm.name == "auto"):
        return []
    reason = f"our search for {problem.name} under noise cannot see {what}"
    is_stand_in = is_ours(type(algorithm)) and not reads_arrays(type(algorithm))
    return [f"auto used a general search, which is slower, as {reason}."] * is_stand_in


def _notes_on_overrides(algorithm: Algorithm, problem: Problem) -> list[str]:
    if not (changed := overridden(problem)):
        return []
    what = f"{type(problem).__name__}'s own {listed(f'`{name}`' for name in changed)}"
    has_blind_part = getattr(algorithm, "improve", False) is True
    if not (reads_arrays(type(algorithm)) or has_blind_part):
        is_stand_in = algorithm.name == "auto" and is_ours(type(algorithm))
        reason = f"our search for {problem.name} cannot see {what}"
        return [f"auto used a general search, which is slower, as {reason}."] * is_stand_in

    who = "improve" if has_blind_part else algorithm.name
    if "objectives" in changed:
        raise InputError(f"{who} cannot see {what}. Use auto with its defaults, or nsga2.")
    return [
        f"{who} cannot see {what}, and searched as if {problem.name} were unchanged. The checker "
        "has judged the plan, but there is no proof and no bound. auto and ga see the change."
    ]
