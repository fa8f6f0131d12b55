"""The command `list`: what fits a problem, with options and defaults."""

import inspect
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import crossdock

from .arguments import ProblemName
from .terminal import show as show_line
from .terminal import show_table

if TYPE_CHECKING:
    from ..problems import Problem
    from ..problems.options import Options


def show(
    subject: Annotated[
        str | None,
        typer.Argument(
            metavar="[PROBLEM]", help="A problem's name or an instance. By default, all."
        ),
    ] = None,
    problem: ProblemName = None,
) -> None:
    """Show the algorithms and operators that fit a problem, with their options and defaults."""
    from ..problems import PROBLEMS

    if subject and (Path(subject).exists() or ":" in subject):
        _describe(crossdock.read(subject, problem=problem))
        return
    name = subject or problem
    for model in [PROBLEMS[name]] if name else PROBLEMS:
        _describe(crossdock.read(f"example:{model.name}"))
    if not name:
        from ..runs.experiments.run_file import shipped

        show_line(f"Run files, as example:NAME: {', '.join(shipped())}")


def _describe(problem: "Problem") -> None:
    """Print what a problem is made of, and all that fits it."""
    kinds = problem.genome.kinds
    show_line(f"{problem.name}: {_first_line(problem)}\n")
    tables = (
        [(f"{schema.name}{'?' * schema.optional}", schema.columns) for schema in problem.tables]
        + [("settings", problem.settings)]
        + [(f"plan: {s.name}", s.columns) for s in problem.plan_tables]
    )
    facts = [
        (name, ", ".join(c.name + "?" * c.optional for c in columns)) for name, columns in tables
    ]
    facts += [
        ("genome", " and ".join(kinds)),
        ("formats", ", ".join(form.name for form in problem.formats)),
        ("examples", ", ".join(problem.examples)),
    ]
    show_table([("  " + label, text) for label, text in facts if text])

    _describe_data(problem)
    _describe_terms(problem)
    _describe_algorithms(problem)
    _describe_evaluators(problem)
    _describe_generators(problem)


def _describe_algorithms(problem: "Problem") -> None:
    """With the operators that any of them takes."""
    from ..algorithms import ALGORITHMS
    from ..algorithms.framework.weighting import FrontOptions
    from ..algorithms.operators import OPERATORS, choose, fits

    show_line("\nAlgorithms (--algorithm NAME, --option KEY=VALUE)")
    for name, algorithm in ALGORITHMS.fitting(problem).items():
        operators = {
            role: "+".join(op.name for op in choose(role, None, problem, field.default)) or None
            for role, field in algorithm.model_fields.items()
            if role in algorithm.operator_roles()
        }
        _entry(name, algorithm, algorithm, operators)
    if len(problem.objectives) > 1:
        _entry("all of them", FrontOptions, FrontOptions)
    taken = {
        role for kind in ALGORITHMS.fitting(problem).values() for role in kind.operator_roles()
    }
    for role, registry in ((role, some) for role, some in OPERATORS.items() if role in taken):
        show_line(f"\n{role.capitalize()} operators (--option {role}=NAME)")
        for operator in registry:
            if fits(operator, problem):
                _entry(operator.name, operator, operator.option_types)


def _describe_evaluators(problem: "Problem") -> None:
    from ..evaluators import EVALUATORS
    from ..problems import NoisyProblem

    show_line("\nEvaluators (--option evaluator=NAME)")
    for evaluator in EVALUATORS:
        if evaluator.noisy == problem.noisy or (
            isinstance(problem, NoisyProblem) and evaluator.noisy
        ):
            _entry(evaluator.name, evaluator, evaluator)


def _describe_generators(problem: "Problem") -> None:
    from ..problems.options import options_of

    if problem.generators:
        show_line(f"\nGenerators (crossdock generate {problem.name} NAME KEY=VALUE)")
    for name, generator in problem.generators.items():
        _entry(name, generator, options_of(generator, skip=1))


def _describe_data(problem: "Problem") -> None:
    show_line("\nGenes, by segment")
    show_table([(f"  {part.name} ({part.kind})", part.meaning) for part in problem.genome.segments])
    if hasattr(problem.data, "_fields"):
        _describe_fields("Data for operators (space.data, state.data)", type(problem.data))


def _describe_terms(problem: "Problem") -> None:
    from ..problems.terms.built_in import TERMS
    from ..problems.terms.problem import TakesTerms

    if not isinstance(problem, TakesTerms):
        return
    layout = problem.group_layout()
    _describe_fields("Groups for terms (group, data)", layout.group_type)
    show_line("\nTerms (--term NAME, --option KEY=VALUE)")
    for term in TERMS:
        if problem.name in term.problems or not term.problems:
            _entry(term.name.replace("_", "-"), term, term.option_types)


def described_fields(kind: Any) -> tuple[list[str], dict[str, str]]:
    """Return the paragraphs of a named tuple's docstring, and what it says of each field."""
    text = inspect.getdoc(kind) or ""
    notes = dict(re.findall(r"^    (\w+): (.*(?:\n        .*)*)", text, re.MULTILINE))
    paragraphs = text.partition("Attributes:")[0].strip().split("\n\n") if notes else []
    summary = [" ".join(paragraph.split()) for paragraph in paragraphs]
    return summary, {name: " ".join(notes.get(name, "").split()) for name in kind._fields}


def _describe_fields(title: str, kind: Any) -> None:
    summary, fields = described_fields(kind)
    show_line(f"\n{title}")
    for paragraph in summary:
        show_line(f"  {paragraph}")
    show_table([(f"  {name}", note) for name, note in fields.items()])


def _entry(name: str, thing: Any, options: "type[Options]", defaults: Any = None) -> None:
    show_line(f"  {name}: {_first_line(thing)}")
    rows = [
        (f"      {key}={_spelt((defaults or {}).get(key, field.default))}", field.description or "")
        for key, field in options.model_fields.items()
    ]
    show_table(rows)


def _spelt(value: object) -> str:
    return str(value).lower() if isinstance(value, bool | None) else str(value)


def _first_line(thing: Any) -> str:
    return (inspect.getdoc(thing) or "").partition("\n")[0]
