import subprocess
import sys

import numpy as np

from crossdock.problems.dice import below, new_dice, uniform

CALLEE = """
from crossdock.problems.compiled import kernel
@kernel
def answer():
    return {}
"""
CALLER = """
from crossdock.problems.compiled import kernel
from .callee import answer
@kernel
def ask():
    return answer()
"""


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


def test_dice_follow_the_published_splitmix64_sequence():
    dice = np.array([1234567], dtype=np.uint64)
    for published in (6457827717110365317, 3203168211198807973, 9817491932198370423):
        assert uniform(dice) == ((published >> 11) + 1) / 2**53


def test_dice_cover_their_range():
    dice = new_dice(np.random.default_rng(1))
    assert {below(dice, 6) for _ in range(200)} == set(range(6))
