"""The command line, in this process or as one of its own."""

import io
import subprocess
import sys
import time
import warnings
from contextlib import redirect_stderr, redirect_stdout
from types import SimpleNamespace

import pytest

from crossdock.cli import main

COMMAND = [sys.executable, "-m", "crossdock"]


def run(*arguments):
    """Return the exit `code` of a command, with what it wrote to `out` and to `err`."""
    out, err = io.StringIO(), io.StringIO()
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(out), redirect_stderr(err):
        patch.setattr(sys, "argv", ["crossdock", *map(str, arguments)])
        patch.setattr(warnings, "showwarning", warnings.showwarning)
        with pytest.raises(SystemExit) as ended:
            main()
    return SimpleNamespace(code=ended.value.code, out=out.getvalue(), err=err.getvalue())


def start(*arguments, **how):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | how)


def wait_for(condition):
    """The test's own time limit ends a wait in vain."""
    while not condition():
        time.sleep(0.02)


def timeless(rows):
    return [row | {"seconds": 0, "file": 0} for row in rows]


def stored(folder):
    """When each stored run was written."""
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("runs/*.json")}
