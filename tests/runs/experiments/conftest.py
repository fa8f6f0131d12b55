import json
import shutil

import pytest

from helpers import OUTSIDE, small_terminal


@pytest.fixture
def write(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "small.json").write_text(json.dumps(small_terminal()))
    (tmp_path / "best_known.csv").write_text("instance,value\nsmall,20\n")
    shutil.copy(OUTSIDE, tmp_path / "my_operators.py")

    def write(text):
        (tmp_path / "run.toml").write_text(text)
        return tmp_path / "run.toml"

    return write
