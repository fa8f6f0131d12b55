import pytest

import crossdock

ODD = "</script><b>&amp;$x$ %{y}"


@pytest.mark.slow
def test_the_report_is_rebuilt_from_the_store_alone(folder):
    files = [folder / "report.html", folder / "runs.csv", *folder.glob("tables/*")]
    before = [file.read_bytes() for file in files]
    for file in (*files, folder / "run.toml"):
        file.unlink()
    assert crossdock.report(folder).startswith("No verdict")
    assert [file.read_bytes() for file in files] == before


def test_the_controls_work(folder, opened):
    page = opened(folder / "report.html")

    def drawn(chart):
        return page.evaluate(f"document.getElementById('{chart}').data.map(t => [t.x, t.y])")

    assert page.inner_text(".verdict").startswith("No verdict")
    assert ODD in page.locator("#ranks .ytick").all_text_contents()
    overall = drawn("seconds")
    page.select_option("#instance", label="terminal")
    assert drawn("seconds") != overall
    assert ODD in page.inner_text("#figures")
    assert (page.is_visible("#plan"), page.is_visible("#fronts")) == (True, False)
    page.select_option("#target", "0")
    strict = drawn("hits")
    page.select_option("#target", "25")
    assert sum(y[-1] for _, y in strict) < sum(y[-1] for _, y in drawn("hits")) == 3
    page.select_option("#instance", label="truck-scheduling")
    page.locator("#legend input").first.uncheck()
    assert len(drawn("fronts")) == len(drawn("boxes")) == 2


def test_it_fits_a_phone(folder, opened):
    page = opened(folder / "report.html")
    page.set_viewport_size({"width": 375, "height": 700})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_a_large_budget_is_written_out(tmp_path):
    text = 'instances = ["example:terminal"]\nseeds = 1\nevaluations = 1234567\n'
    (tmp_path / "run.toml").write_text(text + "[algorithms.vaisi-ga]\ngenerations = 1")
    crossdock.run(tmp_path / "run.toml", tmp_path)
    assert "1,234,567 evaluations" in (tmp_path / "report.html").read_text(encoding="utf-8")
