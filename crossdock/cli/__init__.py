"""The command line. Each command imports what it needs when it runs, so that help is quick."""

import atexit
import gc
import os
import sys
import warnings
from typing import Annotated

import typer

import crossdock

from . import comparing, compiling, files, listing, scenarios, solving, studying
from .terminal import BAD_INPUT, say

app = typer.Typer(
    help="Plan cross-docks with metaheuristics, and compare the algorithms that do it.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(solving.solve)
app.command()(solving.evaluate)
app.command()(solving.replan)
app.command()(solving.move)
app.command()(scenarios.what_if)
app.command()(studying.study)
app.command()(comparing.run)
app.command()(comparing.report)
app.command()(comparing.tune)
app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(
    files.generate
)
app.command()(files.example)
app.command()(files.convert)
app.command()(files.to_doors)
app.command("list")(listing.show)
app.command("compile")(compiling.compile_ahead)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"crossdock {crossdock.__version__}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # Nothing here gains from threaded linear algebra, and --workers must bound the cores used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Libraries and stored runs are many objects that stay. Sweeping them took a third of a resume.
    gc.set_threshold(50_000, 20, 100)
    atexit.register(gc.freeze)
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    try:
        app()
    except MemoryError:
        say("error: there is not enough memory for this. Split the instance, or free some.")
        sys.exit(BAD_INPUT)
    except ValueError as error:
        if not isinstance(error, crossdock.InputError):
            raise
        for fault in str(error).split("\n"):
            say(f"error: {fault}")
        sys.exit(BAD_INPUT)
