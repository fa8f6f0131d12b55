"""The algorithms by name. One name may stand for a different class on each problem."""

from typing import Any

from ...problems import InputError, Problem
from ...problems.registry import is_reference, load
from ...tables.errors import unknown
from ..door_assignment import DoorAuto, DoorCpSat
from ..general.annealing import Annealing, RandomSearch
from ..general.auto import Auto, FrontAuto, NoisyAuto
from ..general.baseline import Baseline
from ..general.exhaustive import Exhaustive
from ..general.moma import Moma
from ..libraries.deap import DeapGa, DeapMuPlusLambda, DeapNsga2
from ..libraries.pymoo import (
    Brkga,
    De,
    Ga,
    Nsga2,
    Nsga3,
    Pso,
    PymooObject,
    ScbaGa,
    SmsEmoa,
    Spea2,
    VaisiGa,
)
from ..location import LocationAuto, LocationCpSat
from ..location.mousavi import MousaviLocation
from ..order_points import OrderPointsAuto
from ..routing import OrtoolsRouting, Pyvrp, RoutingAuto, RoutingCpSat, Savings, TwoPhase
from ..routing.mousavi import MousaviRouting
from ..transshipment import TransshipmentAuto, TransshipmentCpSat
from ..truck_scheduling import ScheduleAuto, ScheduleCpSat
from .algorithm import Algorithm

# Where two of one name fit a problem, the later one is used.
ALGORITHMS: list[type[Algorithm]] = [
    Auto,
    NoisyAuto,
    FrontAuto,
    DoorAuto,
    OrderPointsAuto,
    ScheduleAuto,
    LocationAuto,
    RoutingAuto,
    TransshipmentAuto,
    Ga,
    De,
    Pso,
    Brkga,
    Nsga2,
    Nsga3,
    Spea2,
    SmsEmoa,
    DeapGa,
    DeapMuPlusLambda,
    DeapNsga2,
    ScbaGa,
    VaisiGa,
    Moma,
    MousaviLocation,
    MousaviRouting,
    TwoPhase,
    Annealing,
    RandomSearch,
    Exhaustive,
    Baseline,
    DoorCpSat,
    ScheduleCpSat,
    LocationCpSat,
    RoutingCpSat,
    TransshipmentCpSat,
    Savings,
    OrtoolsRouting,
    Pyvrp,
]


def algorithms_for(problem: Problem) -> dict[str, type[Algorithm]]:
    return {kind.name: kind for kind in ALGORITHMS if kind.fits(problem)}


def find_algorithm(choice: Any, problem: Problem) -> tuple[type[Algorithm], dict[str, Any]]:
    """The class for a name, reference, class or object, and the options that the choice implies."""
    fitting = algorithms_for(problem)
    found = load(choice) if is_reference(choice) else choice
    implied: dict[str, Any] = {}
    if isinstance(found, str):
        named = [kind for kind in ALGORITHMS if kind.name == found]
        if not named:
            raise InputError(unknown("algorithm", found, fitting))
        found = fitting.get(found, named[0])
    elif isinstance(found, Algorithm):
        implied = {key: getattr(found, key) for key in found.model_fields_set}
        found = type(found)
    elif PymooObject.accepts(found):
        found, implied = PymooObject, {"instance": found}
    if not (isinstance(found, type) and issubclass(found, Algorithm)):
        raise InputError(
            f"{choice!r} is not an algorithm. Give a name, a subclass of crossdock.Algorithm, "
            "or a pymoo algorithm object."
        )
    if not found.fits(problem):
        raise InputError(
            f"{found.name} does not fit {problem.name}. "
            f"These do: {', '.join(fitting) or 'none that is built in'}."
        )
    return found, implied
