"""The code and commands in the manual run as printed."""

import re
import subprocess
import sys

import pytest

import crossdock
from crossdock.cli.listing import described_fields
from crossdock.problems import PROBLEMS
from helpers import ROOT
from manual import blocks, run_page

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
@pytest.mark.slow
def test_the_page_runs(page, tmp_path, monkeypatch):
    run_page(page, tmp_path, monkeypatch)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                heading.lower().replace("`", "").replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize("name", [kind.name for kind in PROBLEMS])
def test_each_problem_has_a_page_and_explains_every_field_of_its_data(name):
    assert f"fits.md#{name}" in (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    summary, fields = described_fields(type(crossdock.read(f"example:{name}").data))
    assert summary
    assert all(fields.values())


def test_the_pages_that_are_made_from_the_code_are_current(tmp_path):
    # In a process of its own, as other tests register further algorithms and operators.
    subprocess.run([sys.executable, ROOT / "docs/tools/generate.py", tmp_path], check=True)
    for name in ("fits.md", "tutorial-researcher.ipynb"):
        assert (tmp_path / name).read_bytes() == (ROOT / "docs" / name).read_bytes(), "make docs"


def test_the_api_reference_has_every_public_name():
    listed = re.findall(r"::: crossdock\.(\w+)", (ROOT / "docs/api.md").read_text("utf-8"))
    assert sorted(listed) == sorted(crossdock.__all__)
