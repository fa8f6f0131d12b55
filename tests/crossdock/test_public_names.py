import subprocess
import sys

import pytest

import crossdock


def test_every_public_name_resolves():
    homed = [name for names in crossdock._HOMES.values() for name in names.split()]
    assert sorted(homed) == sorted(crossdock.__all__)
    assert all(getattr(crossdock, name).__name__ == name for name in homed)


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
