"""The searches for pickup and delivery. They change tours as routing does, and add the dock.

`auto` applies routing's search to the tours of both sides, and adds the timing at the dock.

1. A step removes strings of stops from one side or from both. Sometimes it first changes which two
   tours share a vehicle, usually so that a request can stay on board.
2. Each tour stores when its unloading ends, or when its reloading must begin. It also stores the
   tightest such time among the tours that it exchanges goods with. So an insertion is checked in
   constant time, and only those tours need an update afterwards.
3. Overloads, lateness and using too many vehicles are allowed at heavy penalties. So the search can
   start from an infeasible plan and mend it.
4. With up to 7 requests, CP-SAT gets up to half of the budget to prove the best plan.
"""

from ..core.model_search import lns_of
from .auto import PickupDeliveryAuto
from .baselines import SidesByOrtools, SidesByPyvrp
from .cp_sat.algorithm import PickupDeliveryCpSat

ALGORITHMS = (
    PickupDeliveryAuto,
    lns_of(PickupDeliveryAuto),
    PickupDeliveryCpSat,
    SidesByOrtools,
    SidesByPyvrp,
)
