"""Reading the instance and the terms that a command is given."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import crossdock

from .arguments import key_values

if TYPE_CHECKING:
    from ..problems import Problem


def terms_and_options(
    names: list[str] | None, pairs: list[str] | None
) -> tuple[Callable[["Problem"], "Problem"], dict[str, Any]]:
    """Return what adds the terms to a problem, and the options that no term takes."""
    options = key_values(pairs, "--option")
    if not names:
        return lambda model: model, options
    from ..problems.terms.choosing import find_term, takers_of

    terms = [find_term(name) for name in names]
    theirs = {key: options.pop(key) for key in list(options) if takers_of(key, terms)}
    return lambda model: model.with_terms(*terms, **theirs), options


def read_problem(
    instance: str,
    problem: str | None,
    format: str | None,
    settings: list[str] | None,
    mapping: Path | None,
    add_terms: Callable[["Problem"], "Problem"],
) -> "Problem":
    """A warning that a column is ignored is not given if a term reads it."""
    from ..tables.errors import recorded_warnings, warn

    overrides = key_values(settings, "--set")
    untrue: set[str] = set()
    with recorded_warnings(untrue):
        plain = crossdock.read(
            instance, problem=problem, format=format, settings=overrides, mapping=mapping
        )
        model = add_terms(plain)
        if model is not plain and hasattr(model, "instance"):
            untrue.update(set(plain.instance.warnings) - set(model.instance.warnings))
            for message in model.instance.warnings:
                warn(message)
    return model


def only_terms(
    names: list[str] | None, pairs: list[str] | None
) -> Callable[["Problem"], "Problem"]:
    """Return what adds the terms, for a command that has no search to take other options."""
    terms, options = terms_and_options(names, pairs)
    for key in options:
        raise crossdock.InputError(f"--option {key}: no term has it. Check it, or add its --term.")
    return terms
