"""What a study returns, and its files."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from ...problems.solution import Rows
from ...tables import check_target, write_tables
from ...tables.errors import listed
from ...tables.files.atomic import write_text
from ...tables.files.json_file import write_json
from ...tables.forms import ending
from ..results.files import grid
from ..results.result import FORMAT, Result
from ..results.summary import spelt

STUDY_ENDINGS = (".json", ".xlsx", ".html", "")


@dataclass(frozen=True)
class Study:
    instance: str
    results: dict[str, Result]
    """By strategy."""
    strategies: Rows
    """The winner first. `extra` is how much more each costs than it, on the same scenarios."""
    demand: Rows = field(default_factory=list)
    """Such rows for the same plans, at each change of mean demand."""
    sweep: Rows = field(default_factory=list)
    """Such rows for new plans, at each value of a swept setting."""
    notes: list[str] = field(default_factory=list)
    interrupted: bool = False
    warnings: list[str] = field(default_factory=list)
    """What was assumed or ignored in reading the instance."""

    @property
    def winner(self) -> str | None:
        """The cheapest strategy. Of two with the same plan, the simpler."""
        return next((row["strategy"] for row in self.strategies if "mean" in row), None)

    @property
    def verdict(self) -> str:
        if self.winner is None:
            return "No strategy has a feasible plan."
        best, *others = self.strategies
        cost = spelt(best["mean"], best)
        beaten = [row for row in others if row.get("extra", 0) > row.get("extra_half_width", 0)]
        close = [row for row in others if row.get("extra") and row not in beaten]
        standing = "leads" if close else "wins"
        mean = "a mean cost" if best["half_width"] else "a cost"
        sentences = [f"{self.winner.capitalize()} {standing}, at {mean} of {cost}."]
        for row in sorted(others, key=lambda row: row not in beaten):
            name = row["strategy"].capitalize()
            if "mean" not in row:
                sentences.append(f"{name} has no feasible plan.")
            elif row in beaten:
                saving = f"{row['extra'] / row['mean']:.1%}"
                sentences.append(f"It saves {extra(row)}, or {saving}, against {row['strategy']}.")
            elif row in close:
                sentences.append(f"{name} is too close to call: it costs {extra(row)} more.")
            else:
                sentences.append(f"{name} costs the same.")
        return " ".join(sentences + self._upsets())

    def _upsets(self) -> list[str]:
        losses = [
            f"{row['change']:+g}%"
            for row in self.demand
            if row["strategy"] == self.winner and row["extra"] > row["extra_half_width"]
        ]
        if losses:
            return [f"{str(self.winner).capitalize()} loses when demand moves by {listed(losses)}."]
        return [
            f"{str(self.winner).capitalize()} loses at no change of demand that was tried."
        ] * bool(self.demand)

    def as_data(self) -> dict[str, Any]:
        results = {name: result.as_data() for name, result in self.results.items()}
        head = {"format": FORMAT, "winner": self.winner, "verdict": self.verdict}
        return head | vars(self) | {"results": results}

    def write(self, target: str | PathLike[str]) -> None:
        """Write .json, .xlsx, .html, or a folder of CSV files, by the ending."""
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


def extra(row: dict[str, Any]) -> str:
    interval = {"mean": row["mean"], "half_width": row["extra_half_width"]}
    width = f" ± {spelt(row['extra_half_width'], interval)}" if row["extra_half_width"] else ""
    return spelt(row["extra"], interval) + width


def readable(rows: Rows) -> list[list[str]]:
    """The columns that people compare, rounded to what their intervals support."""
    keys = [key for key in ("change", "setting", "value", "strategy", "status") if key in rows[0]]
    table = [[*keys, "planned cost", "mean cost", "std", "more than the best"]]
    for row in rows:
        cells = [f"{row[key]:+g}%" if key == "change" else str(row[key]) for key in keys]
        if "mean" in row:
            width = f" ± {spelt(row['half_width'], row)}" if row["half_width"] else ""
            cells += [spelt(row["planned"], None), spelt(row["mean"], row) + width]
            cells += [spelt(row["std"], row), extra(row) if row["extra"] else "-"]
        table.append(cells + ["-"] * (len(table[0]) - len(cells)))
    return table
