"""The page of a result, in a real browser."""

import io
import json
import re

import pypdf
import pytest
from handouts import HOSTILE, night_shift, on_the_globe

import crossdock
from crossdock.problems import PROBLEMS
from days import case, reference

NAME = "</script><b>&"


def quick(source, algorithm="auto"):
    problem = source if isinstance(source, crossdock.Problem) else crossdock.read(source)
    options = {"validation": 2} if problem.noisy else {}
    return crossdock.solve(problem, algorithm, evaluations=3000, workers=1, **options)


def rows(page, table):
    """Those that show, as dictionaries."""
    return page.locator(f"[data-table={table}] .scrolls table").evaluate("""table => {
        const names = [...table.rows[0].cells].map(cell => cell.dataset.column);
        return [...table.tBodies[0].rows].filter(row => row.offsetHeight).map(
            row => Object.fromEntries(names.map((name, n) => [name, row.cells[n].textContent])));
    }""")


def traces(page, chart):
    found = page.locator(f"#{chart}").evaluate("chart => JSON.stringify(chart.data)")
    return {trace.get("name"): trace for trace in json.loads(found)}


def point_at(page, chart, name, number):
    """Move the mouse to a point of a trace."""
    page.locator(f"#{chart}").scroll_into_view_if_needed()
    x, y = page.locator(f"#{chart}").evaluate(
        """(chart, [name, n]) => {
        const trace = chart.data.findLast(trace => trace.name === name);
        const {xaxis, yaxis} = chart._fullLayout, box = chart.getBoundingClientRect();
        return [box.x + xaxis._offset + xaxis.d2p(trace.x[n]),
                box.y + yaxis._offset + yaxis.d2p(trace.y[n])];
    }""",
        [name, number],
    )
    page.mouse.move(x, y)
    page.wait_for_selector(f"#{chart} .hovertext")
    return x, y


def click(page, chart, name, number):
    page.mouse.click(*point_at(page, chart, name, number))
    page.mouse.move(0, 0)
    page.wait_for_timeout(350)  # or the next would count as a double click


def printed(page):
    pages = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert {round(float(one.mediabox.width)) for one in pages} <= {594, 595, 596}
    return [one.extract_text() for one in pages]


@pytest.mark.sampled(4)
@pytest.mark.parametrize("name", [model.name for model in PROBLEMS])
def test_each_models_page_fits_a_phone(opened, name):
    page = opened(quick(f"example:{name}"))
    page.set_viewport_size({"width": 390, "height": 700})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator(".chart svg, img").count()


@pytest.mark.slow
def test_clicking_a_point_shows_its_schedule(opened):
    renamed = (
        json.loads(json.dumps(data).replace("IT1", NAME)) for data in (case("4"), reference("4"))
    )
    result = crossdock.evaluate(*renamed)
    page = opened(result)
    assert "2 of 7 (recommended)" in page.inner_text("#shown")
    for number, solution in enumerate(result.solutions):
        click(page, "front", "plans", number)
        assert f"{number + 1} of 7" in page.inner_text("#shown")
        shown = {
            (row["truck"], row["door"], int(row["start"]), int(row["end"]))
            for row in rows(page, "door_plan")
        }
        assert shown == {tuple(row.values()) for row in solution.plan["schedule"]}
        drawn = traces(page, "gantt")
        phases = [["waiting to dock"], ["held in the yard"], ["waiting for cargo"]]
        lengths = [
            sum(sum(drawn[name]["x"]) for name in names if name in drawn)
            for names in [*phases, ["inbound", "outbound"]]
        ]
        assert lengths == pytest.approx(list(solution.breakdown.values()))
    assert page.is_disabled("#next")
    page.click("#previous")
    page.press("#front", "ArrowLeft")
    assert "5 of 7" in page.inner_text("#shown")
    page.click("#recommended")
    assert "2 of 7" in page.inner_text("#shown")


def test_any_two_of_three_objectives_can_be_the_axes(opened):
    settings = {"objectives": "lateness+service_time+storage_time"}
    problem = crossdock.read("example:night-shift", settings=settings)
    result = crossdock.solve(problem, "nsga2", evaluations=300)
    page = opened(result)
    page.locator("#axes select").nth(1).select_option("storage time")
    storage = [solution.objectives["storage_time"] for solution in result.solutions]
    assert traces(page, "front")["plans"]["y"] == storage


def test_a_truck_that_breaks_a_rule_is_marked_and_its_plan_not_recommended(opened):
    plan = reference("4")["solutions"][0]["plan"]
    plan["schedule"][0]["start"] = 0
    page = opened(crossdock.evaluate(case("4"), plan))
    assert "before it arrives" in page.inner_text(".troubles")
    assert "recommended" not in page.inner_text("body").lower()
    assert plan["schedule"][0]["truck"] in traces(page, "gantt")["breaks a rule"]["customdata"]


def test_the_gantt_chart_shows_the_shift_and_finds_a_truck(opened):
    result = quick(night_shift(), "baseline")
    page = opened(result)
    drawn, late = traces(page, "gantt"), result.best.details["late"]
    assert len(drawn["closed"]["x"]) == 2
    assert sorted(drawn["late"]["customdata"]) == sorted(row["truck"] for row in late)
    assert 0 < max(drawn["forklifts"]["y"]) <= result.settings["forklifts"]
    assert "cut-off" in drawn
    name = drawn["trucks"]["customdata"][3]
    click(page, "gantt", "trucks", 3)
    assert name in [row["truck"] for row in rows(page, "door_plan")][:3]


def test_a_replan_shows_what_changed(opened):
    data = night_shift()
    old = quick(data)
    gone = data["doors"].pop(0)["door"]
    data["trucks"] = [{k: v for k, v in row.items() if v != gone} for row in data["trucks"]]
    for table in ("closures", "travel"):
        data.pop(table, None)
    result = crossdock.replan(data, old, data["trucks"][0]["arrival"], evaluations=3000, workers=1)
    moved = {row["truck"] for row in result.best.details["changes"] if "door" in row["change"]}
    assert set(traces(opened(result), "gantt")["another door"]["customdata"]) == moved


def test_tables_are_searched_and_sorted(opened):
    page = opened(quick(night_shift(), "baseline"))
    every = rows(page, "door_plan")
    assert all(re.fullmatch(r"(\d+ \w+ )?\d\d:\d\d(\+1)?", row["end"]) for row in every)
    for _ in range(2):
        page.click("[data-table=door_plan] th[data-column=pallets]")
    pallets = [float(row["pallets"]) for row in rows(page, "door_plan")]
    assert pallets == sorted((float(row["pallets"]) for row in every), reverse=True)
    page.fill("[data-table=door_plan] input", "ONERROR")
    assert [(row["carrier"], row["trailer"]) for row in rows(page, "door_plan")] == [
        (HOSTILE, "000")
    ]


def test_a_printed_door_plan_keeps_every_column_and_truck(opened):
    data = night_shift(inbound=30, outbound=30, doors=10)
    page = opened(quick(data, "baseline"))
    page.evaluate("window.print = () => {}")
    page.click("[data-table=door_plan] .print")
    pages = printed(page)
    assert len(pages) <= 3
    assert all("Trailer" in text and "Forklifts" in text for text in pages)
    assert set(re.findall(r"\b00\d+\b", " ".join(pages))) >= {t["trailer"] for t in data["trucks"]}
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 1000})  # A4 within its margins
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    edges = page.locator(".parts table").evaluate_all(
        "all => all.map(t => t.getBoundingClientRect().right)"
    )
    assert max(edges) <= 703.5


@pytest.mark.slow
@pytest.mark.parametrize("name", ["delivery-day", "orders"])
def test_a_click_on_the_map_links_a_route_to_its_stops_and_times(opened, name):
    result = quick(on_the_globe(name))
    page = opened(result)
    point_at(page, "map", "retailer", 0)
    assert HOSTILE in page.text_content("#map .hovertext")
    click(page, "map", "retailer", 0)
    route = result.best.details["routes"][int(page.input_value("#line"))]["route"]
    sites = [row["site"] for row in result.best.plan["stops"] if row["route"] == route]
    shown = rows(page, "driver_sheets")
    assert [row["place"] for row in shown if row["task"] in ("pick up", "deliver")] == sites
    assert HOSTILE in [row["address"] for row in shown]
    assert set(sites) <= set(page.locator("#timeline .ytick").all_text_contents())
    page.select_option("#line", "")
    sheets = [text for text in printed(page) if re.search(r"route \d+, vehicle", text, re.I)]
    assert len(sheets) >= len(result.best.details["routes"])


def test_the_map_has_a_true_aspect_and_a_scale_that_follows_the_zoom(opened):
    page = opened(quick(on_the_globe("region-docks")))

    def pixels_in_a_km():
        across, up = page.locator("#map").evaluate(
            "({_fullLayout: {xaxis, yaxis}}) => [xaxis._m, -yaxis._m]"
        )
        assert across / up == pytest.approx(0.5, rel=0.03)
        km = float(page.inner_text("#scale").removesuffix(" km"))
        width = page.locator("#scale").evaluate("bar => parseFloat(bar.style.width)")
        assert width / km == pytest.approx(up / 111.2, rel=0.01)
        return width / km

    before = pixels_in_a_km()
    page.click("#map [data-val=in]")
    page.wait_for_timeout(200)
    assert pixels_in_a_km() == pytest.approx(2 * before, rel=0.01)


def test_a_nights_chart_has_the_doors_the_crew_and_the_floor_on_one_clock(opened):
    result = quick("example:hub-night")
    drawn = traces(opened(result), "gantt")
    docked = {row["truck"] for row in result.best.plan["schedule"] if row["door"]}
    assert set(drawn["trucks"]["customdata"]) == docked
    assert max(drawn["floor"]["y"]) == result.best.breakdown["floor_peak"]
    assert max(drawn["forklifts"]["y"]) <= max(drawn["forklifts on hand"]["y"])
    assert drawn["floor at most"]["y"][0] == crossdock.read("example:hub-night").night.floor


def test_a_phone_shows_the_times_of_a_door_plan_and_every_bar_has_its_name(opened):
    result = quick("example:night-shift")
    page = opened(result)
    names = page.locator("#gantt .bartext, #gantt .annotation-text").all_text_contents()
    assert set(names) >= {row["truck"] for row in result.best.plan["schedule"]}
    page.set_viewport_size({"width": 360, "height": 700})
    table = page.locator("[data-table=door_plan]")
    end = table.locator("th[data-column=end]").bounding_box()
    assert end["x"] + end["width"] <= 360
    assert table.locator("th[data-column=pallets]").is_hidden()
    table.get_by_label("All columns").check()
    assert table.locator("th[data-column=pallets]").is_visible()
