"""Arguments that several commands share."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import crossdock

Instance = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A JSON file, workbook, folder of CSV files, benchmark file, or example:NAME.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a setting of the instance."),
]
ProblemName = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The problem, if the file does not say; or file.py:Class."),
]
FormatName = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The benchmark format, if it is not recognised."),
]
MappingFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A TOML file that says which sheets and columns are ours."),
]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of all random draws.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Cores to use. By default, all.")]
Replications = Annotated[
    int | None, typer.Option(metavar="N", help="How often to simulate a plan.")
]
Precision = Annotated[
    str | None,
    typer.Option(metavar="H", help="Or simulate until the 95% interval is ± H, as in 0.5 or 1%."),
]
ResultFiles = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE",
        help="Write the result: .json, .xlsx, .html, .png, .svg, or a folder of CSV files.",
    ),
]
InstanceFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Write .json, .xlsx, or a folder of CSV files. By default, print JSON.",
    ),
]


def key_values(pairs: list[str] | None, flag: str) -> dict[str, Any]:
    values = {}
    for pair in pairs or ():
        key, equals, text = pair.partition("=")
        if not equals or not key.strip():
            raise crossdock.InputError(f"{flag} {pair}: write it as KEY=VALUE.")
        values[key.strip()] = _typed(text.strip())
    return values


def _typed(text: str) -> Any:
    try:
        return None if text.lower() == "none" else json.loads(text)
    except ValueError:
        return text
