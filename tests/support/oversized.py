"""Input that is past each limit, and the command that meets it under a cap on memory."""

import json
import subprocess
import zipfile

from commands import COMMAND
from helpers import small_terminal
from spreadsheets import as_csv, as_ods, as_xlsx, grids_of


def solve_in_a_gigabyte(arguments):
    import resource

    return subprocess.run(
        [*COMMAND, "solve", *arguments],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
        capture_output=True,
        text=True,
    )


def oversized(folder):
    """Arguments of the command, by what is too large."""

    def place(name):
        (folder / name).mkdir()
        return folder / name

    def text(name, content):
        (folder / name).write_text(content)
        return folder / name

    def flows(name, content):
        (as_csv(folder / name, grids) / "flows.csv").write_text(content)
        return folder / name

    grids = grids_of(small_terminal())
    with (huge := folder / "huge.json").open("wb") as file:
        file.truncate(3 * 2**30)
    bomb = as_xlsx(place("bomb"), grids)
    with zipfile.ZipFile(bomb, "a", 8, compresslevel=1) as archive, archive.open("x", "w") as part:
        part.writelines(bytes(10**6) for _ in range(501))
    row, cell = "<table:table-row", "<table:table-cell "
    many = f'{row} table:number-rows-repeated="999999">{cell}table:number-columns-repeated="9999" '
    doors = [{"door": n, "side": ("inbound", "outbound")[n % 2]} for n in range(40_000)]
    return {
        "bytes": [huge],
        "unpacked": [bomb],
        "rows": [flows("rows", "from,to,trips\n" + "a,b,1\n" * 5_000_001)],
        "cells": [flows("wide", "from,to,trips" + "," * 9000 + "\na" * 9000)],
        "sheet flows": [
            as_xlsx(place("far"), grids, lambda w: w.worksheets()[2].write("XFD999999", 1))
        ],
        "sheet settings": [
            as_ods(place("ods"), grids, lambda x: x.replace(f"{row}>{cell}", many, 1))
        ],
        "nesting": [text("deep.json", '{"a":' * 100 + "1" + "}" * 100)],
        "for the trips": [text("cdap", "99999 9 9 99999\n1 2 3")],
        "pairs": [
            text("doors.json", json.dumps(small_terminal() | {"doors": doors, "distances": []}))
        ],
        "setting periods": ["example:location", "--set", "periods=1000000000"],
        "horizon": ["example:order-points", "--set", "horizon=1e12"],
    }
