import pytest
from ortools.sat.python import cp_model

import crossdock
from crossdock.algorithms.routing.cp_sat.arcs import ArcModel
from crossdock.evaluators import Meter
from helpers import CASES
from networks import case


@pytest.mark.parametrize(
    ("step", "skipped"),
    [("_within_capacity", (ArcModel, "finish")), ("hint", (cp_model.CpSolver, "solve"))],
)
def test_cp_sat_goes_no_further_once_the_time_runs_out(monkeypatch, step, skipped):
    calls = []
    monkeypatch.setattr(ArcModel, step, lambda *_: monkeypatch.setattr(Meter, "seconds", 601.0))
    monkeypatch.setattr(*skipped, lambda *_: calls.append(skipped))
    start = CASES / "routing-large.reference.json"
    result = crossdock.solve(case("routing-large"), "cp-sat", seconds=600, workers=1, start=start)
    assert (result.status, result.stopped, calls) == ("feasible", "seconds", [])
