"""A shift under noise as a plain SimPy model, with a process for each truck."""

import random

import simpy

from crossdock.problems.truck_scheduling.visits import visits_of


class ShiftEvents:
    def __init__(self, problem, plan):
        self.day, self.visits = problem.day, visits_of(problem.day, plan)
        self.order = sorted(self.visits, key=lambda n: (self.visits[n].begin, self.visits[n].end))
        self.senders = {number: [] for number in self.visits}
        for sender, receiver, _ in self.day.cargo:
            self.senders[receiver].append(sender)

    def replicate(self, seed):
        """The service time and the lateness."""
        rng, env = random.Random(seed), simpy.Environment(initial_time=-1e6)
        forklifts = simpy.Container(env, self.day.forklifts, self.day.forklifts)
        ended, last_at, totals = {}, {}, [0.0, 0.0]
        for number in self.order:
            door = self.visits[number].door
            cargo = [ended[sender] for sender in self.senders[number]]
            process = self.truck(env, rng, number, last_at.get(door), cargo, forklifts, totals)
            ended[number] = last_at[door] = env.process(process)
        env.run()
        return totals

    def truck(self, env, rng, number, before, cargo, forklifts, totals):
        visit, cv = self.visits[number], self.day.settings["handling_cv"]
        truck, its_forklifts = visit.truck, forklifts.get(visit.forklifts)
        arrival = rng.gauss(truck.arrival, truck.arrival_std)
        start = max(visit.start, arrival)
        if before:
            start = max(start, (yield before) + self.day.changeover)
        for since, until in self.day.doors[visit.door].closures:
            start = until if since <= start < until else start
        yield env.timeout(max(start - env.now, 0))
        yield env.all_of([its_forklifts, *cargo])
        yield env.timeout((visit.end - visit.begin) * rng.gammavariate(cv**-2, cv**2))
        forklifts.put(visit.forklifts)
        totals[0] += env.now - arrival
        totals[1] += 0 if truck.due is None else truck.priority * max(env.now - truck.due, 0)
        return env.now
