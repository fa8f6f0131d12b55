"""Every move's delta, and the state that it leaves, against the checker."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given

import crossdock
from crossdock.algorithms.door_assignment.annealing import Annealer, dense_trips
from crossdock.algorithms.door_assignment.moves import Heat, exchange_doors, move_sites
from crossdock.algorithms.door_assignment.state import announce
from crossdock.algorithms.door_assignment.trucks import move_trucks
from crossdock.evaluators import Budget, Gate, Meter
from helpers import random_terminal, seeds


def annealer_for(problem, seed):
    rng = np.random.default_rng(seed)
    annealer = Annealer(problem, dense_trips(problem), Gate(problem, Meter(Budget.of())), rng)
    annealer.load(problem.genome.sample(1, rng)[0])
    for wing in annealer.wings:
        wing.toll[:] = rng.uniform(0, 9, len(wing.toll))
    return annealer


def penalised_cost(annealer):
    """What the checker makes of the annealer's plan, with the annealer's prices on broken rules."""
    terminal, rows, stranding = annealer.problem.terminal, [], 0.0
    for index, (side, wing) in enumerate(zip(terminal.sides, annealer.wings, strict=True)):
        for site, door in zip(side.sites, wing.door, strict=True):
            rows.append({"site": site, "door": side.doors[door]})
            if annealer.fleets:
                fleet = annealer.fleets[index]
                there = [
                    (terminal.trucks[t], site, side.doors[door])
                    for t in np.flatnonzero(fleet.door == door)
                ]
                offers = [offer for offer in there if offer in terminal.truck_costs]
                rows[-1]["truck"] = min(offers, key=terminal.truck_costs.get)[0] if offers else None
                stranding += 0 if offers else fleet.stranding[0]
    solution = annealer.problem.check({"assignments": rows})
    assert not any("several doors" in violation for violation in solution.violations)
    tolls = np.concatenate([wing.toll for wing in annealer.wings])
    doors = solution.details["door_loads"]
    excess = [0 if d["capacity"] is None else max(d["load"] - d["capacity"], 0) for d in doors]
    return solution.objectives["cost"] + stranding + tolls @ excess


def one_move(annealer, kind, side, temperature):
    wing, heat = annealer.wings[side], Heat(temperature, annealer.noise, annealer.dice)
    if kind == "site":
        outcome = move_sites(wing, heat, len(wing.door) + len(wing.load))
    elif kind == "door":
        outcome = exchange_doors(wing, heat, len(wing.load) ** 2)
    else:
        outcome = move_trucks(wing, annealer.fleets[side], annealer.fleets[1 - side], heat, 1)
    announce(wing, annealer.wings[1 - side], False)
    return outcome


def test_every_kind_of_move_changes_the_cost_by_its_delta():
    made = Counter()
    for seed in range(60):
        problem = crossdock.read(random_terminal(seed))
        if problem.obstacles():
            continue
        annealer = annealer_for(problem, seed)
        for turn in range(60):
            kind, side = (
                ("site", "door", "truck")[turn % (3 if problem.trucks else 2)],
                turn // 6 % 2,
            )
            before, doors = penalised_cost(annealer), annealer.wings[side].door.copy()
            change = one_move(annealer, kind, side, 1e6).change
            assert penalised_cost(annealer) - before == pytest.approx(change, abs=1e-6)
            if abs(change) > 1e-6:
                made[kind, min((doors != annealer.wings[side].door).sum(), 2)] += 1
    expected = {
        ("site", 1),
        ("site", 2),
        ("door", 1),
        ("door", 2),
        *(("truck", n) for n in range(3)),
    }
    assert {move for move, count in made.items() if count >= 20} == expected


@given(seeds)
def test_at_no_temperature_no_move_goes_uphill(seed):
    annealer = annealer_for(crossdock.read(random_terminal(seed, trucks=0)), seed)
    assert all(one_move(annealer, k, s, 0.0).change <= 0 for k in ("site", "door") for s in (0, 1))


@given(seeds)
def test_the_cost_of_what_a_cooling_finds_is_the_checkers(seed):
    problem = crossdock.read(random_terminal(seed))
    if problem.obstacles():
        return
    annealer = annealer_for(problem, seed)
    annealer.cool(100.0, 1.0, 60)
    if annealer.found:
        solution = problem.check(problem.decode(annealer.found.genes))
        assert solution.feasible
        # A truck that the search left idle waits at its first door, where it can only help.
        assert solution.objectives["cost"] <= annealer.found.cost + 1e-6
        assert problem.trucks or solution.objectives["cost"] == pytest.approx(annealer.found.cost)
