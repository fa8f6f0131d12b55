"""What the scores show: a verdict, and the tables behind it."""

from collections import Counter, defaultdict
from functools import cached_property
from typing import Any

import numpy as np

from ...problems import Floats
from ...problems.solution import Rows
from ...tables.errors import counted, listed
from ..experiments.store import FAILED
from .paper_tables import coverages, results
from .scores import Scores, quartiles
from .statistics import LEVEL, RankTests, blocks_needed, friedman, holm, mean_ranks, wilcoxon


class Findings:
    """The verdict and the tables of one experiment, each worked out when first asked for."""

    def __init__(self, scores: Scores) -> None:
        self.scores = scores
        self.labels = scores.labels
        self.means = scores.means()

    @cached_property
    def rank_tests(self) -> RankTests:
        control = self.scores.layout.control
        return RankTests.of(self.means, None if control is None else self.labels.index(control))

    @cached_property
    def verdict(self) -> str:
        scores = self.scores
        blocks = self.rank_tests.blocks
        needed = blocks_needed(len(self.labels), has_control=bool(scores.layout.control))
        if scores.missing:
            return f"No verdict yet: {scores.missing:,} of {scores.gaps.size:,} runs are not done."
        if not np.isfinite(scores.gaps).any():
            return "No verdict: no run found a feasible plan."
        if len(self.labels) == 1:
            return f"No verdict: {self.labels[0]} has nothing to be compared with."
        if blocks < needed:
            return (
                f"No verdict: comparing {len(self.labels)} algorithms takes {needed} instances, "
                f"and this has {blocks}. {self._best_levels() or self._within_instances()}"
            )
        tested = self._against_the_control() if scores.layout.control else self._over_instances()
        return f"{tested} {self._best_levels()}".rstrip()

    def _against_the_control(self) -> str:
        label = self.scores.layout.control or ""
        control = self.labels.index(label)
        clear = self.rank_tests.clear_pairs
        groups = {
            "beats": [pair.worse for pair in clear if pair.better == control],
            "loses to": [pair.better for pair in clear if pair.worse == control],
        }
        settled = {control, *groups["beats"], *groups["loses to"]}
        groups["cannot be told apart from"] = [n for n in self.rank_tests.order if n not in settled]
        clauses = [
            f"{verb} {listed((self.labels[n] for n in group), 4)}"
            for verb, group in groups.items()
            if group
        ]
        instances = counted(self.rank_tests.blocks, "instance")
        return f"Over {instances}, the control {label} {'. It '.join(clauses)}."

    def _over_instances(self) -> str:
        rank_tests = self.rank_tests
        leader = self.labels[rank_tests.order[0]]
        instances = counted(rank_tests.blocks, "instance")
        rivals = [self.labels[n] for n in rank_tests.order[1:] if n not in rank_tests.beaten]
        if not rivals:
            others = (
                self.labels[rank_tests.order[1]] if len(self.labels) == 2 else "every other one"
            )
            return f"{leader} is best: over {instances}, it beats {others}."
        if rank_tests.beaten:
            return (
                f"{leader} ranks first over {instances}. It beats "
                f"{listed((self.labels[n] for n in rank_tests.beaten), 4)}, "
                f"but cannot be told apart from {listed(rivals, 4)}."
            )
        return f"No algorithm is shown to be best over {instances}. {self._leading()}"

    def _leading(self) -> str:
        ranks = self.rank_tests.ranks
        level = [self.labels[n] for n in self.rank_tests.order if ranks[n] == ranks.min()]
        if level[1:]:
            return f"{listed(level, 4)} are level."
        return f"{level[0]} ranks first, which may be chance."

    def _best_levels(self) -> str:
        """A grid's factors can be settled on fewer instances than its many points."""
        ranks: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        for row in self.tables["factors"]:
            if row["holm"] is not None and row["holm"] < LEVEL:
                ranks[row["block"], row["factor"]][row["level"]] = row["mean_rank"]
        best = defaultdict(list)
        for (block, factor), levels in ranks.items():
            first = (level for level, rank in levels.items() if rank == min(levels.values()))
            best[block].append(f"{factor}={listed(first, last='or')}")
        return " ".join(
            f"Of the settings that matter, {block} ranks best with {listed(settings)}."
            for block, settings in best.items()
        )

    def _within_instances(self) -> str:
        """Seeds can settle one instance, though they say nothing of others."""
        if len(self.scores.layout.seeds) < blocks_needed(len(self.labels)):
            return self._leading()
        won = defaultdict(list)
        for entry, gaps in zip(self.scores.layout.instances, self.scores.penalised, strict=True):
            rank_tests = RankTests.of(gaps.T)
            if len(rank_tests.beaten) == len(self.labels) - 1:
                won[self.labels[rank_tests.order[0]]].append(entry.label)
        wins = (f"{label} wins on {listed(names, 4)}" for label, names in won.items())
        return f"Over the seeds of each instance alone, {listed(wins)}." if won else self._leading()

    @cached_property
    def failures(self) -> list[str]:
        return [
            f"{row['algorithm']} on {row['instance']}, seed {row['seed']}: {row['reason']}"
            for row in self.runs
            if row["status"] == FAILED
        ]

    @cached_property
    def notes(self) -> list[str]:
        """What runs said of how they went, such as a library's warning. Each stands once."""
        where: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        for entry, runs in zip(self.scores.layout.instances, self.scores.runs, strict=True):
            for label, seeds in zip(self.labels, runs, strict=True):
                for note in (note for run in seeds if run for note in run.get("notes", ())):
                    where[label, note][entry.label] = None
        return [f"{label} on {listed(names, 4)}: {note}" for (label, note), names in where.items()]

    @cached_property
    def weights(self) -> dict[str, dict[str, list[float]]]:
        """For each adaptive algorithm and role: its operators' weights, as means over the runs."""
        curves: dict[str, dict[str, list[list[float]]]] = defaultdict(lambda: defaultdict(list))
        for runs in self.scores.runs:
            for label, seeds in zip(self.labels, runs, strict=True):
                for role, lines in (
                    pair for run in seeds if run for pair in run.get("weights", {}).items()
                ):
                    for operator, line in lines.items():
                        curves[f"{label}: {role}"][operator].append(line)
        return {
            title: {operator: np.mean(some, axis=0).tolist() for operator, some in lines.items()}
            for title, lines in curves.items()
        }

    @cached_property
    def runs(self) -> Rows:
        return self.scores.rows()

    @cached_property
    def tables(self) -> dict[str, Rows]:
        parts = self._ranking, self._pairs, self._factors, self._instances, self._operators
        tables = {part.__name__[1:]: part() for part in parts}
        return tables | {"coverage": coverages(self.scores), "results": results(self.scores)}

    def _ranking(self) -> Rows:
        failed = Counter(row["algorithm"] for row in self.runs if row["status"] == FAILED)
        return [
            {
                "algorithm": self.labels[n],
                "mean_rank": float(self.rank_tests.ranks[n]) if self.rank_tests.blocks else None,
                **_spread(self.scores.gaps[:, n]),
                "failed": failed[self.labels[n]],
            }
            for n in self.rank_tests.order
        ]

    def _pairs(self) -> Rows:
        return [
            pair._asdict() | {"better": self.labels[pair.better], "worse": self.labels[pair.worse]}
            for pair in self.rank_tests.pairs
            if self.rank_tests.blocks > 1
        ]

    def _factors(self) -> Rows:
        """Each level of a factor, averaged over the points of its block that have it."""
        factors: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for n, algorithm in enumerate(self.scores.layout.algorithms):
            for factor, level in algorithm.factors.items():
                factors[algorithm.block, factor][level].append(n)
        groups = []
        tests = []
        for (block, factor), levels in factors.items():
            if len(levels) < 2 or not self.rank_tests.blocks:
                continue
            means = np.column_stack([self.means[:, n].mean(axis=1) for n in levels.values()])
            means = means.round(9)
            overall = self._mean_gap([n for members in levels.values() for n in members])
            tests.append((friedman(means) or wilcoxon(means[:, 0] - means[:, 1])[::-1])[1])
            groups.append(
                [
                    {"block": block, "factor": factor, "level": level, "mean_rank": float(rank)}
                    | {"main_effect": _finite(self._mean_gap(members) - overall)}
                    | _spread(self.scores.gaps[:, members])
                    for (level, members), rank in zip(
                        levels.items(), mean_ranks(means), strict=True
                    )
                ]
            )
        is_testable = self.rank_tests.blocks >= blocks_needed(2)
        return [
            row | {"holm": p if is_testable else None}
            for rows, p in zip(groups, holm(tests) if tests else (), strict=True)
            for row in rows
        ]

    def _mean_gap(self, algorithms: list[int]) -> float:
        gaps = self.scores.gaps[:, algorithms]
        return float(gaps[~np.isnan(gaps)].mean())

    def _instances(self) -> Rows:
        scores = self.scores
        rows = []
        means = np.nan_to_num(scores.penalised, nan=0).sum(axis=2)
        for place, entry in enumerate(scores.layout.instances):
            value = scores.found[place].value
            sign = -1 if entry.is_front else 1
            for n in means[place].argsort(kind="stable").tolist():
                if runs := list(filter(None, scores.runs[place][n])):
                    losses = [sign * value(r["points"]) if r["points"] else np.inf for r in runs]
                    rows.append(
                        {"instance": entry.label, "algorithm": self.labels[n]}
                        | {"gap_to": scores.basis_of(entry)}
                        | {"measure": "hypervolume" if entry.is_front else "cost"}
                        | {"median": _finite(sign * quartiles(np.array(losses))[1])}
                        | {"best": _finite(sign * min(losses))}
                        | _spread(scores.gaps[place, n])
                    )
        return rows

    def _operators(self) -> Rows:
        tallies: dict[tuple[int, str, str], Counter[str]] = defaultdict(Counter)
        for runs in self.scores.runs:
            for n, seeds in enumerate(runs):
                for row in (row for run in seeds if run for row in run["operators"]):
                    tally = tallies[n, row["role"], row["operator"]]
                    tally.update({k: row[k] for k in ("tried", "improved") if row[k] is not None})
        return [
            {"algorithm": self.labels[n], "role": role, "operator": operator}
            | {"tried": tally["tried"], "improved": tally.get("improved")}
            | {"success": 100 * tally["improved"] / tally["tried"] if "improved" in tally else None}
            for (n, role, operator), tally in tallies.items()
            if tally["tried"]
        ]


def _spread(gaps: Floats) -> dict[str, Any]:
    """A run with no plan counts as the worst, and leaves blank any figure that it decides."""
    gaps = gaps[~np.isnan(gaps)]
    figures = [gaps.mean(), *quartiles(gaps)[[1, 0, 2]]] if len(gaps) else [np.inf] * 4
    names = "mean_gap", "median_gap", "lower_quartile", "upper_quartile"
    counts = {"feasible": int(np.isfinite(gaps).sum()), "runs": len(gaps)}
    return dict(zip(names, map(_finite, figures), strict=True)) | counts


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
