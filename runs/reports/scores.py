"""Every run as a gap in per cent, so that instances, costs and fronts can stand side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...evaluators.fronts import corner, hypervolume, igd_plus, nondominated
from ...problems import Floats
from ...problems.solution import Rows
from ..experiments.store import Entry, Layout, Store, Summary
from .front_measures import front_measures

Points = Sequence[Sequence[float]]


@dataclass(frozen=True)
class Reference:
    """What all the runs of one instance are measured by."""

    best: float
    corner: Floats | None = None
    """The reference point of hypervolumes."""
    front: Floats | None = None

    @classmethod
    def of(cls, runs: Sequence[Points]) -> "Reference":
        points = np.array([point for run in runs for point in run], dtype=float)
        if not len(points) or points.shape[1] == 1:
            return cls(float(points.min()) if len(points) else np.nan)
        best = max(hypervolume(run, corner(points)) for run in runs)
        return cls(best, corner(points), points[nondominated(points)])

    def value(self, points: Points) -> float:
        return points[0][0] if self.corner is None else hypervolume(points, self.corner)

    def gap(self, points: Points) -> float:
        """Rounded, so that binary noise breaks no tie."""
        excess = (self.value(points) - self.best) * (1 if self.corner is None else -1)
        return round(100 * excess / (abs(self.best) or 1), 9) + 0.0


class Scores:
    """Arrays go by instance, algorithm and seed."""

    def __init__(self, layout: Layout, summaries: dict[str, Summary]) -> None:
        self.layout = layout
        self.summaries = summaries
        self.labels = [algorithm.label for algorithm in layout.algorithms]
        self.runs = [
            [[summaries.get(key) for key in seeds] for seeds in entry.keys]
            for entry in layout.instances
        ]
        self.found = [
            Reference.of([run["points"] for seeds in runs for run in seeds if run])
            for runs in self.runs
        ]
        self.references = [
            Reference(entry.best_known) if _is_known(entry) else found  # type: ignore[arg-type]
            for entry, found in zip(layout.instances, self.found, strict=True)
        ]
        self.gaps = np.array(
            [
                [[_gap(run, reference) for run in seeds] for seeds in runs]
                for runs, reference in zip(self.runs, self.references, strict=True)
            ]
        )
        """Infinite where there is no plan, and NaN for a run that is not done."""

    @property
    def missing(self) -> int:
        return int(np.isnan(self.gaps).sum())

    @property
    def basis(self) -> str:
        known = list(map(_is_known, self.layout.instances))
        if any(known) and not all(known):
            return "the best known value, or where there is none, the best found"
        return "the best known value" if any(known) else "the best found"

    @staticmethod
    def basis_of(entry: Entry) -> str:
        return "best known" if _is_known(entry) else "best found"

    @property
    def penalised(self) -> Floats:
        """A run with no plan gets a gap so large that no other seed can make up for it."""
        finite = self.gaps[np.isfinite(self.gaps)]
        worst = finite.max() + (np.ptp(finite) + 1) * self.gaps.shape[2] if len(finite) else 1
        return np.where(np.isinf(self.gaps), worst, self.gaps)

    def means(self) -> Floats:
        """By algorithm, for each distinct instance whose runs are all done."""
        first = {entry.digest: n for n, entry in reversed(list(enumerate(self.layout.instances)))}
        means = self.penalised[sorted(first.values())].mean(axis=2).round(9)
        return means[~np.isnan(means).any(axis=1)]

    def rows(self, store: Store | None = None) -> Rows:
        """One for each finished run. With the store, each has its grid values and its file."""
        rows: Rows = []
        for place, entry in enumerate(self.layout.instances):
            for algorithm, keys in zip(self.layout.algorithms, entry.keys, strict=True):
                for seed, key in zip(self.layout.seeds, keys, strict=True):
                    if run := self.summaries.get(key):
                        row = {"instance": entry.label, "algorithm": algorithm.label, "seed": seed}
                        row |= self._measures(place, run)
                        if store:
                            row |= {k: v for k, v in algorithm.factors.items() if k not in row}
                            row["file"] = str(store.run_file(key))
                        rows.append(row)
        columns = dict.fromkeys(column for row in rows for column in row)
        return [columns | row for row in rows]

    def curves(self) -> Rows:
        """One for each stored step of each run."""
        rows = []
        for entry, runs, reference in zip(
            self.layout.instances, self.runs, self.references, strict=True
        ):
            measure = "hypervolume" if entry.is_front else "cost"
            for label, seeds in zip(self.labels, runs, strict=True):
                for seed, run in zip(self.layout.seeds, seeds, strict=True):
                    rows += [
                        {"instance": entry.label, "algorithm": label, "seed": seed}
                        | {"seconds": seconds, "evaluations": evaluations}
                        | {measure: reference.value(points), "gap": reference.gap(points)}
                        for seconds, evaluations, points in (run["curve"] if run else ())
                    ]
        return rows

    def _measures(self, place: int, run: Summary) -> dict[str, Any]:
        entry = self.layout.instances[place]
        found = self.found[place]
        points = run["points"]
        row = {key: run[key] for key in ("status", "seconds", "evaluations")}
        row["hypervolume" if entry.is_front else "cost"] = found.value(points) if points else None
        if entry.is_front:
            row["igd_plus"] = igd_plus(points, found.front) if points else None  # type: ignore[arg-type]
            row |= front_measures(points, found.front)
        if _is_known(entry):
            row["gap"] = self.references[place].gap(points) if points else None
        row["gap_to_found"] = found.gap(points) if points else None
        return row | {"reason": run.get("reason")}


def quartiles(values: Floats) -> Floats:
    """Return the quartiles along the first axis. Unlike NumPy's, these allow infinity."""
    ordered = np.sort(values, axis=0)
    places = np.array([0.25, 0.5, 0.75]) * (len(values) - 1)
    low = ordered[np.floor(places).astype(int)]
    high = ordered[np.ceil(places).astype(int)]
    share = (places % 1).reshape(-1, *[1] * (values.ndim - 1))
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(high), high, low + share * (high - low))


def _is_known(entry: Entry) -> bool:
    return entry.best_known is not None and not entry.is_front


def _gap(run: Summary | None, reference: Reference) -> float:
    if run is None:
        return np.nan
    return reference.gap(run["points"]) if run["points"] else np.inf
