"""The list of our own algorithms, in the order in which `crossdock list` shows them."""

from . import freight_flow, pickup_delivery
from .core.model_search import ModelSearch, lns_of
from .door_assignment import DoorAuto, DoorCpSat
from .framework.algorithm import Algorithm
from .general.ant_colony import AntColony
from .general.auto import Auto, FrontAuto, NoisyAuto
from .general.baseline import Baseline
from .general.exhaustive import Exhaustive
from .general.lns import GeneralLns
from .general.moma import Moma
from .general.trajectory.annealing import Annealing
from .general.trajectory.random_search import RandomSearch
from .general.trajectory.tabu_search import TabuSearch
from .general.trajectory.vns import Vns
from .grouping import GroupingAuto
from .libraries.deap import DeapGa, DeapMuPlusLambda, DeapNsga2
from .libraries.pymoo import (
    Brkga,
    De,
    Ga,
    Nsga2,
    Nsga3,
    Pso,
    ScbaGa,
    SmsEmoa,
    Spea2,
    VaisiGa,
)
from .location import LocationAuto, LocationCpSat
from .location.mousavi import MousaviLocation
from .order_points import OrderPointsAuto
from .routing import (
    IgnoreNoise,
    OrtoolsRouting,
    Pyvrp,
    RoutingAuto,
    RoutingCpSat,
    Savings,
    TwoPhase,
)
from .routing.mousavi import MousaviRouting
from .routing.peers import AilsII, Hgs
from .transshipment import TransshipmentAuto, TransshipmentCpSat
from .truck_scheduling import ScheduleAuto, ScheduleCpSat
from .truck_scheduling.shift.auto import ShiftAuto

MODEL_SEARCHES: tuple[type[ModelSearch], ...] = (
    DoorAuto,
    ScheduleAuto,
    ShiftAuto,
    LocationAuto,
    RoutingAuto,
    TransshipmentAuto,
    GroupingAuto,
)
BUILT_IN: list[type[Algorithm]] = [
    Auto,
    NoisyAuto,
    FrontAuto,
    DoorAuto,
    OrderPointsAuto,
    ScheduleAuto,
    ShiftAuto,
    LocationAuto,
    RoutingAuto,
    TransshipmentAuto,
    GroupingAuto,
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
    AntColony,
    MousaviLocation,
    MousaviRouting,
    TwoPhase,
    IgnoreNoise,
    GeneralLns,
    *map(lns_of, MODEL_SEARCHES),
    Annealing,
    TabuSearch,
    Vns,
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
    AilsII,
    Hgs,
    *pickup_delivery.ALGORITHMS,
    *freight_flow.ALGORITHMS,
]
