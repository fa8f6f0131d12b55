"""The names that a program may rely on, as sorted lines that two versions can compare."""

import dataclasses
import inspect

import typer

import crossdock
from crossdock.cli import app


def interface(problems):
    """`problems` are names. Each line is one promise, such as an argument and its position."""
    return sorted({*_python(), *_commands(), *(line for p in problems for line in _listed(p))})


def _python():
    for name in crossdock.__all__:
        part = getattr(crossdock, name)
        yield name
        if inspect.isfunction(part) or dataclasses.is_dataclass(part):
            for place, argument in enumerate(inspect.signature(part).parameters.values()):
                is_positional = argument.kind is argument.POSITIONAL_OR_KEYWORD
                if name not in ("Search", "Progress"):  # users get these, and never make them
                    yield f"{name}({argument.name})" + f" at {place}" * is_positional


def _commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"crossdock {name} {flag}" for option in command.params for flag in option.opts)


def _listed(problem):
    """The algorithms, operators, evaluators and generators of `crossdock list`, with options."""
    from typer.testing import CliRunner

    section = part = ""
    for line in CliRunner().invoke(app, ["list", problem]).output.splitlines():
        if not line.startswith(" "):
            section = line.partition(" (")[0] if " (" in line else ""
        elif section and line.startswith("      "):
            yield f"{problem}, {section}: {part}.{line.split()[0].partition('=')[0]}"
        elif section:
            part = line.strip().partition(":")[0]
            yield f"{problem}, {section}: {part}"
