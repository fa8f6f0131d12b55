import pytest

import crossdock

RUN_FILE = """
instances = ["example:terminal", "example:truck-scheduling"]
seeds = 3
evaluations = 400
[algorithms."{label}"]
use = "annealing"
[algorithms.ga]
population = [10, 20]
"""


@pytest.fixture(scope="module")
def folder(request, tmp_path_factory):
    """A finished experiment, in which one algorithm has the test module's `ODD` label."""
    folder = tmp_path_factory.mktemp("report")
    (folder / "run.toml").write_text(RUN_FILE.format(label=request.module.ODD))
    with pytest.warns(crossdock.InputWarning, match="no verdict"):
        crossdock.run(folder / "run.toml", folder)
    return folder
