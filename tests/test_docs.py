"""The code and commands in the manual run as printed."""

import re

import pytest

import crossdock
from crossdock.problems import PROBLEMS
from helpers import ROOT
from manual import blocks, run_page

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
@pytest.mark.slow
def test_the_page_runs(page, tmp_path, monkeypatch):
    run_page(page, tmp_path, monkeypatch)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                heading.lower().replace("`", "").replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize("name", [kind.name for kind in PROBLEMS])
def test_each_problems_page_lists_the_fields_of_its_data(name):
    table = (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8").partition("| Field of")[2]
    listed = re.findall(r"^\| `(\w+)`", table.partition("\n\n")[0], re.MULTILINE)
    assert tuple(listed) == crossdock.read(f"example:{name}").data._fields
