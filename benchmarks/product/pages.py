"""Large pages: the time to write each, its size, and the time until it answers a search."""

import shutil
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import crossdock

DOORS = {"inbound_doors": 100, "outbound_doors": 100}
INSTANCES = {
    "5,000 stops": ("routing", {"suppliers": 2000, "retailers": 3000, "docks": 20}),
    "1,000 + 1,000 trucks": ("truck-scheduling", {"inbound": 1000, "outbound": 1000, **DOORS}),
}
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    for title, (name, sizes) in INSTANCES.items():
        result = crossdock.solve(crossdock.generate(name, **sizes), seconds=3)
        path, page = Path(folder, f"{name}.html"), browser.new_page()
        began = time.perf_counter()
        result.write(path)
        written = time.perf_counter()
        page.goto(path.as_uri())
        page.fill(".handout input >> nth=0", "17")
        page.evaluate(PAINTED)
        print(
            f"{title}: written in {written - began:.1f} s, {path.stat().st_size / 1e6:.1f} MB, "
            f"usable after {time.perf_counter() - written:.1f} s"
        )
