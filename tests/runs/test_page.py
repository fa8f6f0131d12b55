"""The page of a front, in a real browser."""

import json

import pytest

import crossdock
from days import case, reference

NAME = "</script><b>&"


def door_plan(page):
    return [row.split("\t")[:5] for row in page.locator("#door-plan tr").all_inner_texts()[1:]]


def test_clicking_a_point_shows_its_schedule(opened):
    renamed = (
        json.loads(json.dumps(data).replace("IT1", NAME)) for data in (case("4"), reference("4"))
    )
    result = crossdock.evaluate(*renamed)
    page = opened(result)
    assert "3 of 7 (recommended)" in page.inner_text("#shown")
    for number, solution in enumerate(result.solutions, 1):
        page.click(f"circle[data-number='{number}']", force=True)
        assert f"{number} of 7" in page.inner_text("#shown")
        shown = {
            (truck, door, int(start), int(end)) for door, truck, _, start, end in door_plan(page)
        }
        assert shown == {tuple(row.values()) for row in solution.plan["schedule"]}
        widths = {
            phase: sum(
                float(bar.get_attribute("width")) for bar in page.locator(f"rect.{phase}").all()
            )
            for phase in ("waiting", "held", "for-cargo", "handling")
        }
        minute = widths["handling"] / solution.breakdown["handling"]
        assert [width / minute for width in widths.values()] == pytest.approx(
            list(solution.breakdown.values())
        )
    assert page.is_disabled("#next")
    page.click("#previous")
    page.press("#front", "ArrowLeft")
    assert "5 of 7" in page.inner_text("#shown")
    page.click("#recommended")
    assert "3 of 7" in page.inner_text("#shown")


def test_the_page_shows_clock_times_and_fits_a_phone(opened):
    problem = crossdock.read("example:shift")
    result = crossdock.solve(problem, "baseline")
    page = opened(result)
    columns = ("door", "truck", "arrival", "start", "end")
    assert door_plan(page) == [
        [row[c] for c in columns] for row in problem.present(result.best)["door_plan"]
    ]
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("document.documentElement.scrollWidth <= 375")


def test_any_two_of_three_objectives_can_be_the_axes(opened):
    settings = {"objectives": "lateness+service_time+storage_time"}
    result = crossdock.solve(
        crossdock.read("example:night-shift", settings=settings), "nsga2", evaluations=300
    )
    page = opened(result)
    page.locator("#axes select").nth(1).select_option("storage time")
    heights = [float(dot.get_attribute("cy")) for dot in page.locator("circle[data-number]").all()]
    storage = [solution.objectives["storage_time"] for solution in result.solutions]
    assert heights.index(min(heights)) == storage.index(max(storage))
    assert page.locator("rect.closed").count() == 2
    assert "minutes late" in page.inner_text("#door-plan").lower()


def test_a_plan_that_breaks_a_rule_is_not_recommended(opened):
    plan = reference("4")["solutions"][0]["plan"]
    plan["schedule"][0]["start"] = 0
    text = opened(crossdock.evaluate(case("4"), plan)).inner_text("body").lower()
    assert "(breaks a rule)" in text
    assert "recommended" not in text
