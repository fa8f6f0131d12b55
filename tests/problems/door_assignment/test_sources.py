"""The generators and the cdap format."""

import pytest

import crossdock
from crossdock.problems.instances import as_data
from helpers import cost, public_data

CDAP = "2 2 1 3\n\n1 0 2\n0 3 0\n\n8\n9\n\n3 3\n4 5\n1 3 2\n6\n"


@pytest.mark.parametrize("size", range(1, 9))
def test_the_papers_problems_keep_to_its_tables_and_have_a_plan(size):
    problem = crossdock.generate("door-assignment", "paper", size=size, seed=size)
    tables = problem.instance.tables
    for table, column, low, high in [
        ("flows", "trips", 100, 1000),
        ("distances", "distance", 8, 12),
        ("truck_costs", "cost", 50, 150),
        ("doors", "capacity", 0, 10_000),
        ("origins", "volume", 0, 1000),
    ]:
        assert low <= min(tables[table][column]) <= max(tables[table][column]) <= high
    assert crossdock.solve(problem, evaluations=100_000, workers=1).best.feasible


def test_the_papers_fourth_problem_has_its_sizes():
    problem = crossdock.generate("door-assignment", "paper", size=4)
    assert [(len(s.sites), len(s.doors)) for s in problem.terminal.sides] == [(3, 4), (2, 6)]
    assert len(problem.trucks) == 4 + 6


def test_an_i_shaped_terminal_has_the_distances_of_its_building():
    sizes = {"inbound_doors": 3, "outbound_doors": 5, "width": 20, "door_pitch": 4}
    distance = crossdock.generate("door-assignment", **sizes).terminal.distance
    assert distance[0].tolist() == [24, 20, 24, 28, 32]


@pytest.mark.parametrize("seed", range(5))
def test_a_terminal_with_no_slack_still_has_a_plan(seed):
    problem = crossdock.generate("door-assignment", seed=seed, origins=9, slack=0, trucks=seed)
    assert crossdock.solve(problem, evaluations=2_000_000, workers=1).best.feasible


def test_a_seed_fixes_the_instance():
    first, again, other = (
        as_data(crossdock.generate("door-assignment", seed=s)) for s in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    "text", [CDAP, CDAP + "1 1 0", CDAP.replace(" ", "\t ").replace("\n", "\r\n")]
)
def test_cdap_is_recognised_and_read(tmp_path, text):
    (tmp_path / "x.txt").write_bytes(text.encode())
    terminal = crossdock.read(tmp_path / "x.txt").terminal
    assert list(zip(*terminal.flows, strict=True)) == [(0, 0, 1), (0, 2, 2), (1, 1, 3)]
    assert terminal.distance.tolist() == [[8], [9]]
    assert [side.capacity.tolist() for side in terminal.sides] == [[4, 5], [6]]
    assert [side.volume.tolist() for side in terminal.sides] == [[3, 3], [1, 3, 2]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CDAP[:-3], "ends after 0 of the 1 outbound capacities"),
        (CDAP.replace("9", "-9"), "line 7, in the distances: -9 is negative"),
        ("99999999999 1 1 99999999999\n1", "beyond the limit"),
    ],
)
def test_bad_cdap(tmp_path, text, expected):
    (tmp_path / "x.txt").write_text(text)
    with pytest.raises(crossdock.InputError, match=expected):
        crossdock.read(tmp_path / "x.txt")


def test_every_public_file_is_read():
    for path in public_data("cdap").glob("Set*.txt"):
        sites, doors = path.stem.lower().split("_")[1].split("s")[0].split("x")
        for side in crossdock.read(path).terminal.sides:
            assert (len(side.sites), len(side.doors)) == (int(sites), int(doors))


@pytest.mark.parametrize(
    ("name", "optimum"), [("8x4S5", 5174), ("10x4S5", 6518), ("15x7S5", 15054)]
)
def test_published_optima(name, optimum):
    path = public_data("cdap") / f"SetA_{name}.txt"
    assert cost(crossdock.solve(path, evaluations=30_000_000, workers=1)) == optimum
