"""The command line, as a process of its own."""

import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "crossdock"]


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
