"""A researcher's notebook, in a real Jupyter kernel."""

import nbclient
import nbformat
import pytest

CELLS = [
    """
import numpy as np, pandas as pd, polars as pl, crossdock
rng = np.random.default_rng(1)
doors = pd.DataFrame({"door": [f"<b>{n}" for n in range(12)], "capacity": [400] * 11 + [np.nan]})
doors["side"] = ["inbound"] * 6 + ["outbound"] * 6
flows = pl.DataFrame({"from": [f"o{n % 30}" for n in range(90)],
                      "to": [f"d{n // 3}" for n in range(90)], "trips": rng.integers(1, 30, 90)})
problem = crossdock.read({"doors": doors, "flows": flows, "distances": rng.integers(8, 20, (6, 6))})
problem""",
    "result = crossdock.solve(problem, 'ga', seconds=2.5)\nresult",
    "result.best",
    "result.plot()",
    "result.plot('convergence')",
    "front = crossdock.solve('example:shift', evaluations=20_000)\nfront.plot()",
    "front.to_frame('front', 'polars')",
    "crossdock.study('example:transshipment-aiello', evaluations=5000, replications=50)",
    """
@crossdock.mutation("integers")
def jump(genes, space, rng):
    i = rng.integers(len(genes))
    genes[i] = rng.integers(space.low[i], space.high[i] + 1)
    return genes

runs = crossdock.run({"instances": {"mine": problem}, "evaluations": 500, "seeds": range(2),
                      "algorithms": {"ga": {"mutation": [jump, "swap"]}}})
print(runs.to_frame().groupby("algorithm")["cost"].count().to_dict())
runs""",
]


@pytest.mark.slow
def test_frames_pictures_progress_and_runs(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    client = nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}})
    updates, update = [], client._update_display_id
    client._update_display_id = lambda *seen: (updates.append(str(seen)), update(*seen))
    client.execute()
    shown = [cell.outputs[-1]["data"] for cell in notebook.cells]
    for data in (shown[0], shown[1], shown[2], shown[7]):
        assert "<table" in data["text/html"]
        assert "<b>" not in data["text/html"]
        assert len(data["text/plain"]) < 400
    assert all("image/png" in data for data in shown[3:6])
    assert "storage_time" in shown[6]["text/html"]
    assert any("<progress" in seen for seen in updates)
    assert any("of 4 runs" in seen or "of 4 runs" in str(notebook.cells[-1]) for seen in updates)
    counts = "{'ga[mutation=jump]': 2, 'ga[mutation=swap]': 2}"
    assert any(counts in output.get("text", "") for output in notebook.cells[-1].outputs)
