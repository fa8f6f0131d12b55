import csv

import pytest

import crossdock
from helpers import cost, public_data

VRP = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 0 2.5
3 3 4
DEMAND_SECTION
1 0
2 6
3 5
DEPOT_SECTION
1
-1
EOF
"""
TEXTS = {
    # 2.5 rounds up to 3, and each customer needs a route.
    "vrplib": (VRP, 2 * 3 + 2 * 5),
    # The service times rule out one route for both.
    "cordeau": ("2 2 2 1\n13 10\n1 0 2.5 2 1 1 1\n2 3 4 2 1 1 1\n3 0 0 0 0\n", 15),
    "prodhon": ("1\n1\n\n0 0\n\n1 1\n\n10\n\n20\n\n5\n\n70\n\n8\n\n0\n", 2 * 142 + 70 + 8),
    "holmberg": ("2 2\n5 10.\n5 20.\n3 3\n1 2\n7 4\n\0\0 9.", 10 + 20 + 1 + 4),
}


@pytest.mark.parametrize("form", TEXTS)
def test_each_format_is_recognised_and_survives_conversion(form, tmp_path):
    (tmp_path / "given").write_text(TEXTS[form][0])
    crossdock.write(crossdock.read(tmp_path / "given"), tmp_path / "copy.xlsx")
    for problem in (crossdock.read(tmp_path / "given", format=form), tmp_path / "copy.xlsx"):
        assert cost(crossdock.solve(problem, "cp-sat")) == TEXTS[form][1]


@pytest.mark.parametrize("form", TEXTS)
def test_a_file_that_is_cut_anywhere_is_read_or_refused(form, tmp_path):
    refused, text = 0, TEXTS[form][0]
    for end in range(len(text)):
        (tmp_path / "cut").write_text(text[:end])
        try:
            crossdock.read(tmp_path / "cut", format=form)
        except crossdock.InputError:
            refused += 1
    assert refused > len(text) * 0.7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            VRP.replace("DEPOT_S", "TIME_WINDOW_SECTION\n1 0 9\n2 0 9\n3 0 9\nDEPOT_S"),
            "TIME_WINDOW: this is not modelled",
        ),
        (VRP.replace("CVRP", "VRPB"), "TYPE: VRPB is not modelled"),
        (VRP.replace("EUC_2D", "GEO"), "GEO is not modelled"),
        (VRP.replace("3 5\n", ""), "DEMAND_SECTION: it does not fit"),
        ("6" + TEXTS["cordeau"][0][1:], "type 6 has time windows"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(text, message, tmp_path):
    (tmp_path / "given").write_text(text)
    with pytest.raises(crossdock.InputError, match=message):
        crossdock.read(tmp_path / "given")


@pytest.mark.parametrize("folder", ["cvrp-x", "cvrp-classic"])
def test_each_published_solution_has_its_published_cost(folder, tmp_path):
    with (public_data(folder) / "best_known.csv").open() as file:
        for row in csv.DictReader(file):
            path = public_data(folder) / f"{row['instance']}.vrp"
            problem = crossdock.read(path)
            result = crossdock.evaluate(problem, path.with_suffix(".sol"))
            assert (result.status, cost(result)) == ("feasible", float(row["value"]))
            result.write(tmp_path / "again.sol")
            assert cost(crossdock.evaluate(problem, tmp_path / "again.sol")) == cost(result)


@pytest.mark.parametrize(
    ("folder", "name", "value"),
    [
        ("lrp-prodhon", "coord20-5-1.dat", 54793),
        ("mdvrp-cordeau", "p01", 576.87),
        ("sscflp-holmberg", "p47", None),
    ],
)
def test_a_published_optimum_is_reached(folder, name, value):
    with (public_data(folder) / "best_known.csv").open() as file:
        value = value or next(
            float(row["value"]) for row in csv.DictReader(file) if row["instance"] == name
        )
    effort = 10**8 if "holmberg" in folder else 300_000
    result = crossdock.solve(public_data(folder) / name, evaluations=effort, workers=1)
    assert cost(result) == pytest.approx(value, abs=0.005)
