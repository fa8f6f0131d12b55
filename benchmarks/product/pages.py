"""Large pages: the time to write each, its size, and how long it takes to open and to search."""

import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import crossdock

DOORS = {"inbound_doors": 100, "outbound_doors": 100}
INSTANCES = {
    "5,000 stops": ("routing", {"suppliers": 2000, "retailers": 3000, "docks": 20}),
    "1,000 + 1,000 trucks": ("truck-scheduling", {"inbound": 1000, "outbound": 1000, **DOORS}),
}
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def opening(browser, path):
    with browser.new_page() as page:
        began = time.perf_counter()
        page.goto(path.as_uri())
        page.evaluate(PAINTED)
        drawn = time.perf_counter()
        page.fill(".handout input >> nth=0", "17")
        page.evaluate(PAINTED)
        return drawn - began, time.perf_counter() - drawn


with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    for title, (name, sizes) in INSTANCES.items():
        result = crossdock.solve(crossdock.generate(name, **sizes), seconds=3)
        began = time.perf_counter()
        result.write(path := Path(folder, f"{name}.html"))
        written = time.perf_counter() - began
        drawn, searched = np.median([opening(browser, path) for _ in range(3)], axis=0)
        print(
            f"{title}: written in {written:.1f} s, {path.stat().st_size / 1e6:.1f} MB; "
            f"drawn after {drawn:.1f} s, and a search then takes {searched:.1f} s"
        )
