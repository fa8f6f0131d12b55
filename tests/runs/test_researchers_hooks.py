"""A user's exact algorithm, file format, and operators from the libraries."""

import functools
import math

import numpy as np
import pytest
from deap import tools
from pymoo.algorithms.soo.nonconvex.ga import comp_by_cv_and_fitness
from pymoo.operators.crossover.erx import ERX
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.selection.tournament import TournamentSelection

import crossdock
from crossdock.algorithms.operators import choose
from helpers import cost
from outside import Unloading


class Exact(crossdock.Algorithm):
    name = "exact"
    bound: float = 0.0
    proves: bool = False

    def run(self, search):
        search.gate.notes.append(f"{math.ceil(search.seconds_left)} s left")
        search.evaluate(np.array(list(search.problem.genome.values())))
        search.report_bound(self.bound)
        if self.proves:
            search.report_proof()


def test_an_exact_algorithm_reports_a_bound_or_a_proof_and_reads_the_time():
    problem = Unloading((3, 1, 2), helpers=1)
    bounded = crossdock.solve(problem, Exact, seconds=60, bound=2.5)
    assert (bounded.status, bounded.bound, bounded.notes) == ("feasible", 2.5, ["60 s left"])
    proven = crossdock.solve(problem, Exact, proves=True)
    assert (proven.status, proven.bound) == ("optimal", cost(bounded))
    with pytest.raises(crossdock.InputError, match="cannot hold"):
        crossdock.solve(problem, Exact, bound=1e6)


MINE = """
import crossdock
from crossdock import Column, Format, Schema, amount


def parse(text):
    return {"jobs": [{"job": str(n), "minutes": m} for n, m in enumerate(text.split()[1:])]}


def read(path):
    names, minutes = path.read_text().split(), path.with_suffix(".min").read_text().split()
    return {"jobs": [{"job": n, "minutes": m} for n, m in zip(names, minutes, strict=True)]}


class Jobs(crossdock.Problem):
    name = "jobs"
    tables = (Schema("jobs", (Column("job"), Column("minutes", amount))),)
    formats = (Format("one", lambda text: text.startswith("JOBS"), parse), Format("two", read=read))

    def __init__(self, instance):
        super().__init__(instance)
        self.genome = crossdock.Genome(crossdock.Permutation(len(instance["jobs"])))

    def decode(self, genes):
        return {"queue": [{"job": job} for job in genes.tolist()]}

    def check(self, plan):
        minutes = [self.instance["jobs"]["minutes"][row["job"]] for row in plan["queue"]]
        ends = sum(n * m for n, m in enumerate(minutes[::-1], 1))
        return crossdock.Solution({"cost": ends}, [], plan)
"""


def test_a_problem_brings_its_format_of_one_file_or_several(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "a.txt").write_text("JOBS 30 10")
    (tmp_path / "b.job").write_text("A B")
    jobs = f"{tmp_path / 'mine.py'}:Jobs"
    assert cost(crossdock.solve(crossdock.read(tmp_path / "a.txt", problem=jobs))) == 50
    with pytest.raises(crossdock.InputError, match=r"b.job: the format two raised FileNotFound"):
        crossdock.read(tmp_path / "b.job", problem=jobs, format="two")
    (tmp_path / "b.min").write_text("5 2")
    (tmp_path / "run.toml").write_text(
        'problem = "mine.py:Jobs"\nformat = "two"\ninstances = ["*.job"]\n'
        "evaluations = 9\n[algorithms.exhaustive]\n"
    )
    assert crossdock.run(tmp_path / "run.toml", tmp_path / "out")[0]["cost"] == 9


@pytest.mark.parametrize(
    ("role", "operator", "options"),
    [
        ("crossover", tools.cxOrdered, {}),
        ("crossover", "deap.tools:cxUniform", {"indpb": 0.5}),
        ("mutation", functools.partial(tools.mutShuffleIndexes, indpb=0.3), {}),
        ("mutation", tools.mutUniformInt, {"indpb": 0.5}),
        ("selection", tools.selTournament, {"tournsize": 3}),
        ("crossover", OrderCrossover(), {}),
        ("crossover", ERX(), {}),
        ("crossover", SBX(), {}),
        ("mutation", "pymoo.operators.mutation.inversion:InversionMutation", {}),
        ("mutation", InversionMutation(), {}),
        ("mutation", PM(eta=1), {}),
        ("selection", TournamentSelection(comp_by_cv_and_fitness), {}),
    ],
)
def test_the_libraries_operators_go_where_ours_do(role, operator, options):
    problem, rng = Unloading(), np.random.default_rng(1)
    for algorithm in ("ga", "deap-ga"):
        result = crossdock.solve(
            problem, algorithm, evaluations=150, population=20, **{role: operator}, **options
        )
        assert result.best.feasible
        assert next(row for row in result.operators if row["role"] == role)["tried"]
    ours = choose(role, operator, problem)[0].with_options(options)
    if role == "selection":
        assert ours.select(np.arange(20.0), 400, rng).mean() < 8
    else:
        space = next(part for part in problem.genome.segments if part.kind in ours.kinds)
        parents = [
            crossdock.Genome(space).sample(30, rng) for _ in range(1 + (role == "crossover"))
        ]
        ours.vary(children := tuple(genes.copy() for genes in parents), space, rng)
        assert (children[0] != parents[0]).any()


def test_deaps_roulette_is_refused_as_it_maximises():
    with pytest.raises(crossdock.InputError, match="favours high costs"):
        crossdock.solve(Unloading(), "ga", selection=tools.selRoulette)
