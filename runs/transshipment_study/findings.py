"""What a study found, in figures and in words."""

from dataclasses import dataclass, field
from typing import Any

from ...problems.solution import Rows
from ...tables.errors import listed
from ..results.record import FORMAT
from ..results.result import Result
from ..results.summary import spelt


@dataclass(frozen=True)
class Findings:
    """See `Study` for the meaning of each field."""

    instance: str
    results: dict[str, Result]
    strategies: Rows
    demand: Rows = field(default_factory=list)
    sweep: Rows = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    interrupted: bool = False
    warnings: list[str] = field(default_factory=list)

    @property
    def winner(self) -> str | None:
        """The cheapest strategy. Of two with the same plan, the simpler."""
        return next((row["strategy"] for row in self.strategies if "mean" in row), None)

    @property
    def verdict(self) -> str:
        """Which strategy wins, and by how much, in a few sentences."""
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
        """Return the study in its JSON form, as dictionaries and lists."""
        results = {name: result.as_data() for name, result in self.results.items()}
        head = {"format": FORMAT, "winner": self.winner, "verdict": self.verdict}
        return head | vars(self) | {"results": results}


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
