"""What `study` returns, and its files."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ...tables import check_target, write_tables
from ...tables.files.atomic import write_text
from ...tables.files.json_file import write_json
from ...tables.forms import ending
from ...tables.showing import chosen_frame, html_facts, html_rows
from ..results.grids import grid
from .findings import Findings

STUDY_ENDINGS = (".json", ".xlsx", ".html", "")


@dataclass(frozen=True)
class Study(Findings):
    """What `study` returns: the strategies of transshipment, compared on the same scenarios.

    Attributes:
        instance: Where the instance was read from.
        results: The result of solving each strategy, by its name.
        strategies: A row for each, the winner first. `extra` is how much more it costs than that.
        demand: Such rows for the same plans, at each change of mean demand.
        sweep: Such rows for new plans, at each value of a swept setting.
        notes: What a reader should know of how the study went.
        interrupted: Whether Ctrl-C cut it short.
        warnings: What was assumed or ignored in reading the instance.
    """

    def __repr__(self) -> str:
        return f"<Study of {self.instance}: {self.verdict}>"

    def _repr_html_(self) -> str:
        said = [("warning", text) for text in self.warnings] + [("note", n) for n in self.notes]
        facts = html_facts([("verdict", self.verdict), *said])
        return facts + html_rows("strategies", self.strategies)

    def to_frame(self, table: str | None = None, library: str = "pandas") -> Any:
        """Return one of the study's tables as a data frame.

        Args:
            table: "strategies", which is the default, "demand" or "sweep".
            library: "pandas" or "polars".

        Returns:
            A data frame of that library.

        Raises:
            InputError: There is no such table, or the library is not installed.
        """
        tables = {"strategies": self.strategies, "demand": self.demand, "sweep": self.sweep}
        return chosen_frame(tables, table, library)

    def write(self, target: str | PathLike[str]) -> None:
        """Write the study in the form that the path's ending asks for.

        Args:
            target: A path that ends in .json, .xlsx or .html, or has no ending for a folder of CSV
                files.

        Raises:
            InputError: The ending is unknown, or the path cannot be written.
        """
        path = Path(target)
        check_target(path, STUDY_ENDINGS)
        if ending(path) == ".json":
            write_json(path, self.as_data())
        elif ending(path) == ".html":
            from .page import page

            write_text(path, page(self))
        else:
            grids = {"verdict": [["verdict"], *([line] for line in [self.verdict, *self.notes])]}
            grids["warnings"] = [["warning"], *([warning] for warning in self.warnings)]
            grids |= {name: grid(getattr(self, name)) for name in ("strategies", "demand", "sweep")}
            for name, result in self.results.items():
                grids[f"{name} shipments"] = grid(
                    result.best.plan["shipments"] if result.best else []
                )
            write_tables(path, grids)
