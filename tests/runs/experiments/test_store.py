import json
import sys

import pytest

import crossdock
from commands import start, stored, timeless, wait_for

pytestmark = pytest.mark.slow

OPERATORS = """
import crossdock
from steps import size

def stepped(genes):
    genes[0] = size()
    return genes

@crossdock.mutation("integers")
def first(genes, space, rng):
    return stepped(genes)

@crossdock.mutation("integers")
def second(genes, space, rng):
    return genes[:]
"""
SMALL = 'instances = "data/small.json"\nseeds = 2\nevaluations = 60\n[algorithms.annealing]\n'
LONGER = 'instances = "example:terminal"\nseeds = 12\nevaluations = 1500\n[algorithms.annealing]'


def test_killed_midway_and_resumed_equals_unbroken(write, tmp_path):
    path, out = write(LONGER), tmp_path / "out"
    process = start("run", path, "--out", out)
    wait_for(lambda: len(stored(out)) >= 2)
    process.kill()
    process.communicate()
    before = stored(out)
    assert len(before) < 12
    assert crossdock.report(out).startswith("No verdict yet")
    assert timeless(crossdock.run(path, out)) == timeless(crossdock.run(path, tmp_path / "whole"))
    assert before.items() < stored(out).items()


def test_two_commands_on_one_folder_take_turns(write, tmp_path):
    processes = [start("run", write(LONGER), "--out", tmp_path / "out") for _ in range(2)]
    said = [process.communicate()[1] for process in processes]
    assert [process.returncode for process in processes] == [0, 0]
    assert sum("12 done already" in text for text in said) == 1
    assert len(crossdock.read_runs(tmp_path / "out")) == 12


def test_an_edit_reruns_just_what_it_affects(write, tmp_path):
    (tmp_path / "mine.py").write_text(OPERATORS)
    (tmp_path / "steps.py").write_text("def size():\n    return 0")
    text = SMALL.replace('"data/small.json"', '["data/small.json", "example:terminal"]')
    path = write(text.replace("seeds = 2", "") + 'mutation = ["mine.py:first", "mine.py:second"]')
    crossdock.run(path, out := tmp_path / "out")

    def redone(file, old, new):
        before = stored(out)
        (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
        crossdock.run(path, out)
        assert before.items() <= stored(out).items()
        runs = crossdock.read_runs(out)
        new = [run for run in runs if not any(run["file"].endswith(name) for name in before)]
        return len(runs), [(run["instance"], run["mutation"][8:]) for run in new]

    assert redone("mine.py", "genes[:]", "genes[:]  # a remark") == (4, [])
    assert redone("mine.py", "[:]", "[::1]") == (4, [("small", "second"), ("terminal", "second")])
    assert redone("mine.py", "[0]", "[1]") == (4, [("small", "first"), ("terminal", "first")])
    assert len(redone("steps.py", "0", "1")[1]) == 4
    assert redone("data/small.json", ", ", ",\n") == (4, [])
    assert redone("data/small.json", "12", "13") == (4, [("small", "first"), ("small", "second")])
    assert redone("run.toml", ', "mine.py:second"', "") == (2, [])


def test_a_damaged_run_is_set_aside_and_redone(write, tmp_path):
    rows = crossdock.run(path := write(SMALL), out := tmp_path / "out")
    cut, altered = out.glob("runs/*.json")
    cut.write_bytes(cut.read_bytes()[:200])
    altered.write_text(altered.read_text().replace('"feasible"', '"optimal"'))
    assert timeless(crossdock.run(path, out)) == timeless(rows)
    assert len(list(out.glob("damaged/*"))) == 2


@pytest.mark.parametrize("newer", ["experiment.json", "runs/*.json"])
def test_a_newer_store_is_refused_untouched(write, tmp_path, newer):
    crossdock.run(path := write(SMALL), out := tmp_path / "out")
    file = next(out.glob(newer))
    file.write_text(json.dumps(json.loads(file.read_text()) | {"format": 2}))
    before = {file: file.read_bytes() for file in out.rglob("*.*")}
    for command in (lambda: crossdock.run(path, out), lambda: crossdock.report(out)):
        with pytest.raises(crossdock.InputError, match="format 2 is newer"):
            command()
    assert {file: file.read_bytes() for file in out.rglob("*.*")} == before


@pytest.mark.skipif(sys.platform == "win32", reason="files have no size limit there")
def test_a_full_disk_loses_no_finished_run(write, tmp_path):
    import resource

    crossdock.run(write(SMALL), out := tmp_path / "out")
    before, path = stored(out), write(SMALL.replace("seeds = 2", "seeds = 3"))

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (700, 700))

    process = start("run", path, "--out", out, preexec_fn=fill_disk)
    assert "cannot be written" in process.communicate()[1]
    assert (process.returncode, stored(out)) == (2, before)
    assert len(crossdock.read_runs(out)) == 2
    assert len(crossdock.run(path, out)) == 3


def test_runs_that_raise_crash_or_hang_fail_alone(write, tmp_path):
    bodies = {"raises": "1 / 0", "exits": "os._exit(7)", "hangs": "re.match('(a*)*b', 'a' * 99)"}
    (tmp_path / "bad.py").write_text(
        "import os, re, crossdock\n"
        + "".join(
            f"@crossdock.mutation('integers')\ndef {name}(g, s, r):\n    print('x'); {body}\n"
            for name, body in bodies.items()
        )
    )
    text = 'instances = "example:terminal"\nseconds = 0.1\npatience = 4\n[algorithms.annealing]\n'
    text += f"mutation = {[f'bad.py:{name}' for name in bodies] + ['swap']}"
    process = start("run", write(text), "--out", tmp_path / "out")
    assert "3 of the runs failed" in process.communicate()[1]
    assert process.returncode == 1
    rows = crossdock.read_runs(tmp_path / "out")
    assert [row["status"] for row in rows] == ["failed"] * 3 + ["feasible"]
    for row, reason in zip(
        rows, ["ZeroDivisionError", "status 7", "past its budget"], strict=False
    ):
        assert reason in row["reason"]


def test_with_nothing_to_do_it_says_the_same_and_rewrites_only_what_is_gone(write, tmp_path):
    path, out = write(SMALL), tmp_path / "out"
    first = start("run", path, "--out", out).communicate()[0]
    written = (out / "report.html").stat().st_mtime_ns
    assert start("run", path, "--out", out).communicate()[0] == first
    assert (out / "report.html").stat().st_mtime_ns == written
    (out / "tables" / "ranking.tex").unlink()
    crossdock.run(path, out)
    assert (out / "tables" / "ranking.tex").is_file()
    (out / ".findings.json").write_text("[")
    assert crossdock.run(path, out) == crossdock.run(path, out)
