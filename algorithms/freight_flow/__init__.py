"""The searches for freight flow.

`auto` anneals the dispatcher's plan, in the shared loop.

1. Every time is a decision, and work begins on whole minutes or at the times that the instance
   names. So a move re-times only the trucks that it reaches, and nothing ripples through the night.
2. Most steps move one truck or one shipment, or let two doors exchange their trucks for a while. A
   truck that moves may choose its freight's trailers afresh. One step in a hundred takes up to
   three trucks out, and puts each back at the best of eight tries.
3. Any rule may be broken at a price. Each truck has its own penalty weight, and so have the crew
   and the floor at each minute. The weights adapt, so they come to price the hours in which the
   crew is short.
4. Under noise, it plans for trucks that come late and trailers that depart early. It tries several
   sizes of those buffers, and the evaluator chooses among the plans.
5. With up to 7 trucks and 10 shipments, CP-SAT gets part of the budget to prove the best plan.
"""

from ..core.model_search import lns_of
from .auto import FlowAuto
from .cp_sat.algorithm import FlowCpSat
from .dispatch import Dispatch

ALGORITHMS = (FlowAuto, lns_of(FlowAuto), Dispatch, FlowCpSat)
