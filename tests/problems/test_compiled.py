import os
import subprocess
import sys

import numpy as np
import pytest

from crossdock.problems.kernels.random_numbers import below, new_random_state, uniform
from helpers import compiled

CALLEE = """
from crossdock.problems.kernels.compiling import kernel
@kernel
def answer():
    return {}
"""
CALLER = """
from crossdock.problems.kernels.compiling import kernel
from .callee import answer
@kernel
def ask():
    return answer()
"""


@pytest.mark.slow
def test_the_cache_notices_an_edit_to_a_callee_in_another_file(tmp_path):
    script = (
        f"import crossdock; crossdock.__path__.append({str(tmp_path)!r});"
        "from crossdock.caller import ask; print(ask(), len(ask.stats.cache_hits))"
    )
    (tmp_path / "caller.py").write_text(CALLER)
    outputs = []
    for value in (1, 1, 22):
        (tmp_path / "callee.py").write_text(CALLEE.format(value))
        outputs.append(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert outputs == [["1", "0"], ["1", "1"], ["22", "0"]]


def test_random_numbers_follow_the_published_splitmix64_sequence():
    random_state = np.array([1234567], dtype=np.uint64)
    for published in (6457827717110365317, 3203168211198807973, 9817491932198370423):
        assert compiled(uniform)(random_state) == ((published >> 11) + 1) / 2**53


def test_random_numbers_cover_their_range():
    random_state = new_random_state(np.random.default_rng(1))
    assert {compiled(below)(random_state, 6) for _ in range(200)} == set(range(6))


SOLVE = "import crossdock; print(crossdock.solve('example:shift', 'moma', evaluations=500).best)"


def solve_with(**environment):
    how = {"env": os.environ | environment, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", SOLVE], **how)


@pytest.mark.slow
def test_two_first_solves_at_once_leave_a_sound_cache_of_their_problem_alone(tmp_path):
    both = [solve_with(NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    outputs = [process.communicate()[0] for process in both]
    compiled = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    outputs.append(solve_with(NUMBA_CACHE_DIR=str(tmp_path)).communicate()[0])
    assert "service_time" in outputs[0]
    assert len(set(outputs)) == 1
    assert compiled == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    shared = {"problems", "kernels", "operators"}
    assert {path.parent.name.split("_")[0] for path in compiled} - shared == {"truck"}


def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path):
    # Files stand where the folders should be, as permissions would not stop root.
    (blocked := tmp_path / "__pycache__").touch()
    (tmp_path / "callee.py").write_text(CALLEE.format(5))
    homes = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(blocked))
    command = [sys.executable, "-c", "from callee import answer; print(answer())"]
    assert subprocess.check_output(command, cwd=tmp_path, env=os.environ | homes).strip() == b"5"


def test_a_users_named_tuple_leaves_the_cache_readable_without_its_module(tmp_path):
    (tmp_path / "theirs.py").write_text(
        "from collections import namedtuple\nPair = namedtuple('Pair', 'a b')"
    )
    store = (
        "import numpy; from crossdock.problems.kernels.intrinsics import store\n"
        "memory = numpy.zeros(9); store(memory.ctypes.data, ({},))"
    )
    for code in ("import theirs\n" + store.format("theirs.Pair(1, 2)"), store.format("1")):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
        (tmp_path / "theirs.py").unlink(missing_ok=True)
