"""Reading and checking a large instance, beside the time that a library takes to list its rows."""

import csv
import sys
import tempfile
import time
from pathlib import Path

from python_calamine import CalamineWorkbook

import crossdock


def with_calamine(path):
    book = CalamineWorkbook.from_path(path)
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


def with_csv(folder):
    def rows(path):
        with path.open(newline="") as file:
            return list(csv.reader(file))

    return [rows(path) for path in folder.iterdir()]


def seconds(read, path):
    began = time.perf_counter()
    read(path)
    return time.perf_counter() - began


for sites in map(int, sys.argv[1:] or (316, 1000)):
    problem = crossdock.generate("door-assignment", origins=sites, destinations=sites, density=1)
    with tempfile.TemporaryDirectory() as folder:
        for name, peer in (("x.xlsx", with_calamine), ("csv", with_csv)):
            crossdock.write(problem, path := Path(folder, name))
            turns = [(seconds(crossdock.read, path), seconds(peer, path)) for _ in range(3)]
            ours, theirs = (sorted(times)[1] for times in zip(*turns, strict=True))
            print(f"{sites**2:,} rows, {name}: {ours:.2f} s, beside {theirs:.2f} s", flush=True)
