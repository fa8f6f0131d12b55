"""The gate: the parts of a run that every evaluator and every search reports to."""

from typing import NamedTuple

from ..problems import Costs, Ints, Problem, Solution
from .incumbent import FRONT_SIZE, Incumbent
from .meter import Meter
from .proof import Proof


class EarlierPhase(NamedTuple):
    """The plan of another problem that was solved first, such as location before routing."""

    name: str
    solution: Solution
    genes: Ints
    """The genome of this run's problem that was built on that plan."""


class Gate:
    """Holds a run's meter, incumbent and proof. An evaluator needs only the two methods here.

    Attributes:
        problem: The problem that is being solved.
        meter: What has been spent, and whether the run must stop.
        incumbent: The best plan or front so far.
        proof: The lower bound, and whether the incumbent is proven best.
        notes: What the result should say of how its plan was found.
        earlier_phase: A plan that the result should carry beside its own.
    """

    def __init__(self, problem: Problem, meter: Meter, front_size: int = FRONT_SIZE) -> None:
        self.problem = problem
        self.meter = meter
        self.incumbent = Incumbent(problem, meter, front_size)
        self.proof = Proof(meter)
        self.notes: list[str] = []
        self.earlier_phase: EarlierPhase | None = None

    def charge(self, wanted: int) -> int:
        """Pay for evaluations before doing them. If none is left, this ends the run.

        Args:
            wanted: How many evaluations to pay for.

        Returns:
            How many were granted, which is fewer at the end of the budget.
        """
        return self.meter.charge(wanted)

    def offer(self, genomes: Ints, costs: Costs) -> None:
        """Hand over genomes that were paid for, so that the best of them is kept.

        Args:
            genomes: A genome in each row.
            costs: Their objectives and violations.
        """
        self.incumbent.add(genomes, costs)
