"""One worker's simulated annealing, in batches that the budget pays for in advance."""

import math
from typing import Generic, TypeVar

from ...evaluators import Stop
from .cooling import Cooling, TemperatureRange
from .elite import Elite
from .state import AnnealingState, Batch, Candidate, Run

State = TypeVar("State", bound=AnnealingState)


class Annealer(Generic[State]):
    """Does annealing runs on a model's state, and adds what they find to the elite."""

    def __init__(self, state: State, elite: Elite, worker: int = 0) -> None:
        self.state, self.elite, self.worker = state, elite, worker
        self.search, self.rng = state.search, state.rng
        self.together = 1
        """How many workers are doing runs side by side."""

    def run(self, run: Run) -> Candidate | None:
        """Return the best plan of the run.

        It reaches the incumbent even if the budget ends first.
        """
        found: Candidate | None = run.start._replace(score=math.inf)
        self.state.best_cost = math.inf
        if temperatures := self.state.load(run):
            try:
                self._cool(run, temperatures)
                self.descend()
            finally:
                found = self.state.submit()
        else:
            self.search.meter.charge(1)  # or a search of such runs alone would never end
        self.elite.add(found)
        return found

    def hold(self, temperature: float, steps: int) -> None:
        """Do one batch at a fixed temperature."""
        self._pay_and_anneal(Batch(steps, 0, temperature, temperature))

    def descend(self) -> None:
        for steps in self.state.descents():
            self.hold(0.0, steps)

    def _cool(self, run: Run, temperatures: TemperatureRange) -> None:
        meter, state, batching = self.search.meter, self.state, self.state.batching
        run = run._replace(steps=math.ceil(run.steps / batching.effort))
        cooling = Cooling(meter, run.steps, min(run.share, batching.ends_by - meter.progress))
        affordable = (meter.budget.evaluations or math.inf) / batching.evaluations_per_step
        expected = max(min(run.steps, cooling.share * affordable), 1)
        size = min(batching.most_steps, expected / batching.fewest_batches)
        done, completed, reported_at, reported_cost = 0, 0.0, 0, math.inf
        while completed < 1:
            is_due = done - reported_at >= batching.steps_between_reports
            if is_due and state.best_cost < min(reported_cost, self._cost_to_beat()):
                reported_at, reported_cost = done, state.best_cost
                state.submit()
            steps = math.ceil(
                min(size, batching.first_steps + done / 8, (1 - completed) * expected)
            )
            first = run.heat - (run.heat - run.last_heat) * completed
            last = max(first - (run.heat - run.last_heat) * steps / expected, run.last_heat)
            batch = Batch(steps, 0, temperatures.at(first), temperatures.at(last), last)
            done += self._pay_and_anneal(batch)
            completed = cooling.completed(done)

    def _pay_and_anneal(self, batch: Batch) -> int:
        """Do as many of the steps as the budget covers, and return how many."""
        meter, per_step = self.search.meter, self.state.batching.evaluations_per_step
        granted = meter.charge(batch.steps * per_step)
        steps = -(-granted // per_step)
        used = self.state.anneal(Batch(steps, granted, *batch[2:]))
        meter.refund(0 if used is None else granted - used)
        if granted < batch.steps * per_step and used == 0:
            meter.stop_for_lack_of_evaluations()
            raise Stop
        return steps

    def _cost_to_beat(self) -> float:
        best = self.search.incumbent.best
        return best.score if best else math.inf
