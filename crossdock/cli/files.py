"""The commands that write instances: `generate`, `example`, `convert` and `to-doors`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import crossdock

from .arguments import (
    FormatName,
    Instance,
    InstanceFile,
    MappingFile,
    ProblemName,
    Seed,
    Settings,
    key_values,
)
from .terminal import say, show

if TYPE_CHECKING:
    from ..problems import Problem


def generate(
    context: typer.Context,
    problem: Annotated[str, typer.Argument(metavar="PROBLEM")],
    seed: Seed = 1,
    out: InstanceFile = None,
) -> None:
    """Draw a random instance.

    After PROBLEM come a generator's name, if not the first, and its options as KEY=VALUE or
    --KEY VALUE. `crossdock list PROBLEM` shows both.
    """
    words = iter(context.args)
    generator = None
    pairs = []
    for word in words:
        if word in ("--option", "--set"):
            pairs.append(next(words, ""))
        elif "=" in word:
            pairs.append(word.removeprefix("--"))
        elif word.startswith("--") or generator:
            pairs.append(f"{word[2:]}={next(words, '')}" if word.startswith("--") else word)
        else:
            generator = word
    options = {key.replace("-", "_"): v for key, v in key_values(pairs, "the option").items()}
    options = {"generator": generator, "seed": seed} | options
    _deliver(crossdock.generate(problem, **options), out)


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help="See `crossdock list`.")],
    out: InstanceFile = None,
) -> None:
    """Write a built-in example, to study or to fill in."""
    _deliver(crossdock.read("example:" + name.removeprefix("example:")), out)


def convert(
    source: Instance,
    target: Annotated[
        Path, typer.Argument(metavar="TARGET", help="A .json or .xlsx file, or a folder.")
    ],
    settings: Settings = None,
    mapping: MappingFile = None,
    problem: ProblemName = None,
    format: FormatName = None,
) -> None:
    """Write an instance in another form, or offer a mapping for an export that cannot be read."""
    from ..problems.instances import INSTANCE_ENDINGS
    from ..tables import check_target

    check_target(target, INSTANCE_ENDINGS, [Path(source)])
    overrides = key_values(settings, "--set")
    try:
        model = crossdock.read(
            source, problem=problem, format=format, settings=overrides, mapping=mapping
        )
    except crossdock.InputError as error:
        if mapping or format or not (draft := _first_mapping(source, problem, overrides)):
            raise
        show(draft)
        advice = "A first mapping is on standard output. Save it, correct it, and give --mapping."
        raise crossdock.InputError(f"{error}\n{advice}") from None
    _deliver(model, target)


def _first_mapping(source: str, problem: str | None, settings: dict[str, Any]) -> str | None:
    """There is none if the source cannot be opened, or has our own names already."""
    from ..problems.first_mapping import first_mapping
    from ..problems.instances import PROBLEMS, open_source, problem_type

    try:
        models = [problem_type(problem)] if problem else list(PROBLEMS)
        return first_mapping(open_source(source, None, None, settings.get("encoding")), models)
    except crossdock.InputError:
        return None


def to_doors(
    instance: Instance,
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN", help="A plan of pickup-delivery or of routing.")
    ],
    doors: Annotated[
        str, typer.Argument(metavar="DOORS", help="The building's doors, in any table form.")
    ],
    problem: Annotated[
        str, typer.Option(metavar="NAME", help="What to make: truck-scheduling or freight-flow.")
    ] = "truck-scheduling",
    dock: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose doors they are, if there are several.")
    ] = None,
    settings: Settings = None,
    mapping: MappingFile = None,
    format: FormatName = None,
    out: InstanceFile = None,
) -> None:
    """Write a plan's transfers as an instance of truck scheduling or of freight flow."""
    from ..problems.instances import INSTANCE_ENDINGS
    from ..tables import check_target

    if out:
        check_target(out, INSTANCE_ENDINGS, [Path(instance), plan, Path(doors)])
    overrides = key_values(settings, "--set")
    orders = crossdock.read(instance, format=format, settings=overrides, mapping=mapping)
    _deliver(crossdock.to_doors(orders, plan, doors, to=problem, dock=dock), out)


def _deliver(problem: "Problem", target: Path | None) -> None:
    from ..problems.instances import as_data
    from ..tables.files.json_file import format_json

    if target is None:
        show(format_json(as_data(problem, with_own_columns=True)))
    else:
        crossdock.write(problem, target)
        say(f"Wrote {target}")
