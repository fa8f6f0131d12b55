"""What every problem provides. Algorithms, evaluators and files know a problem only by this."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, SupportsIndex

import numpy as np

from ..tables import Column, Instance, Schema
from ..tables.errors import InputError
from .genome import Genome, Ints
from .registry import load, reference_to
from .solution import Costs, Plan, Rows, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Format:
    """A public benchmark format, read from text into the JSON form of an instance."""

    name: str
    recognises: Callable[[str], bool]
    parse: Callable[[str], dict[str, Any]]


class PlanFile(Protocol):
    """A public form of plan."""

    def parse(self, text: str) -> Plan: ...

    def format(self, solution: Solution) -> str: ...


class Problem:
    """One instance of a model. A subclass needs a `name`, a `genome`, `decode` and `check`."""

    name: ClassVar[str]
    objectives: tuple[str, ...] = ("cost",)
    genome: Genome
    noisy: bool = False

    tables: ClassVar[tuple[Schema, ...]] = ()
    settings: ClassVar[tuple[Column, ...]] = ()
    plan_tables: tuple[Schema, ...] = ()
    plan_files: Mapping[str, PlanFile] = {}
    """By the ending of the path."""
    detail_tables: ClassVar[tuple[str, ...]] = ()
    """The names of the tables that `check` derives from a plan."""
    formats: ClassVar[tuple[Format, ...]] = ()
    examples: ClassVar[Mapping[str, Callable[[], dict[str, Any]]]] = {}
    generators: ClassVar[Mapping[str, Callable[..., dict[str, Any]]]] = {}
    """Functions of a random generator and typed keywords. The first is the default."""
    operators: ClassVar[Mapping[str, str]] = {}
    """A default `crossover` or `mutation` that suits this problem better than the general one."""
    slow_first_genomes: ClassVar[bool] = False
    """Whether to ask for them one by one, so that a search can stop in between."""
    baseline_name: ClassVar[str] = ""
    """What `baseline` follows, if the problem has one."""

    def __init__(self, instance: Instance | None = None) -> None:
        if instance is not None:
            self.instance = instance

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        reduced = super().__reduce_ex__(protocol)
        reference = reference_to(type(self))
        return (_blank_problem, (reference,), *reduced[2:]) if reference else reduced

    def decode(self, genes: Ints) -> Plan:
        """The plan that one genome stands for, in the user's names."""
        raise NotImplementedError

    def check(self, plan: Plan) -> Solution:
        """Cost a plan and list the rules it breaks. This is the judge, so keep it plain."""
        raise NotImplementedError

    def encode(self, plan: Plan) -> Ints:
        """A genome that is at least as good as the plan, for a warm start."""
        raise InputError(f"{self.name} cannot start from a plan, as it has no `encode` method.")

    def costs(self, genomes: Ints) -> Costs:
        """Cost a population. Override this with something faster than the checker."""
        checked = [self.check(self.decode(genes)) for genes in genomes]
        objectives = [
            [solution.objectives[name] for name in self.objectives] for solution in checked
        ]
        violation = [len(solution.violations) for solution in checked]
        return Costs(np.array(objectives, dtype=float), np.array(violation, dtype=float))

    def first_genomes(self, count: int, rng: np.random.Generator) -> Ints:
        """Genomes for a first population."""
        return self.genome.sample(count, rng)

    def baseline(self) -> Plan:
        """The plan that would be followed with no search. A front is compared with it."""
        raise NotImplementedError

    def repair(self, genomes: Ints) -> None:
        """Move genomes towards feasibility, in place. This is free, so it must not cost them."""

    def require_noise(self) -> None:
        """Raise `InputError` if there is nothing to simulate."""
        if not self.noisy:
            raise InputError(f"{self.name} has no noise, so leave out replications and precision.")

    def obstacles(self) -> list[str]:
        """Reasons, seen without a search, that prove there is no feasible plan."""
        return []

    def input_warnings(self) -> Iterable[str]:
        """What was guessed about the instance, or looks like a mistake. Asked once, on reading."""
        return ()

    def plan_warnings(self, solution: Solution) -> Iterable[str]:
        """The same, where it shows only in a plan."""
        return ()

    def present(self, solution: Solution) -> dict[str, Rows]:
        """The tables of a solution as people read them, in workbooks and pages."""
        return solution.plan | solution.details

    def gantt(self, solutions: list[Solution]) -> dict[str, Any] | None:
        """What the page of a front needs to draw each solution's doors over time."""
        return None

    def draw(self, solution: Solution, figure: "Figure") -> None:
        """Picture a solution on a Matplotlib figure."""

    def measure(self, genomes: Any) -> Costs:
        """`costs` with what goes in and what comes out checked, as either may be a user's work."""
        population = self.genome.require(genomes)
        objectives, violation = self.costs(population)
        costs = Costs(
            np.asarray(objectives, dtype=float).reshape(len(population), len(self.objectives)),
            np.asarray(violation, dtype=float).reshape(len(population)),
        )
        if np.isnan(costs.objectives).any() or np.isnan(costs.violation).any():
            genes = population[np.isnan(np.column_stack(costs)).any(axis=1)][0]
            raise InputError(f"{self.name} costs the genome {genes.tolist()} as NaN.")
        return costs


def _blank_problem(reference: str) -> Problem:
    """For unpickling a problem whose class is in a user's file."""
    return object.__new__(load(reference))
