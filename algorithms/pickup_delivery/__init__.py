"""The searches for pickup and delivery. They build on routing's tours, and add the dock."""

from .auto import PickupDeliveryAuto, PickupDeliveryLns
from .baselines import SidesByOrtools, SidesByPyvrp
from .cp_sat.algorithm import PickupDeliveryCpSat

ALGORITHMS = (
    PickupDeliveryAuto,
    PickupDeliveryLns,
    PickupDeliveryCpSat,
    SidesByOrtools,
    SidesByPyvrp,
)
