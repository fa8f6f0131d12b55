import re
import subprocess
import sys
from pathlib import Path

import pytest

import crossdock
from helpers import ROOT


def test_every_public_name_resolves():
    assert all(callable(getattr(crossdock, name)) for name in crossdock.__all__)
    stub = Path(crossdock.__file__).with_suffix(".pyi").read_text().partition("__all__")[2]
    assert sorted(re.findall(r'"(\w+)"', stub)) == sorted(crossdock.__all__)


def test_the_manual_lists_the_public_names():
    table = (ROOT / "docs" / "python.md").read_text(encoding="utf-8").partition("| For |")[2]
    assert set(re.findall(r"`(\w+)`", table.partition("\n\n")[0])) == set(crossdock.__all__)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("import crossdock.cli", []),
        ("import crossdock; crossdock.solve('example:terminal', evaluations=9)", ["numba"]),
    ],
)
def test_heavy_libraries_load_only_when_used(code, expected):
    heavy = ("numba", "pymoo", "deap", "ortools", "matplotlib")
    probe = f"{code}; import sys; print(*(name for name in {heavy} if name in sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).split() == expected
