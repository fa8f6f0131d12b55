"""Noisy problems as a user would write them, whose true costs are known."""

import numpy as np

import crossdock


class Normals(crossdock.NoisyProblem):
    """One gene picks a design, whose cost is normal with a known mean and spread."""

    name = "normals"

    def __init__(self, means, spreads=1.0):
        self.means, self.spreads = np.broadcast_arrays(np.array(means, float), spreads)
        self.genome = crossdock.Genome(crossdock.Integers(0, [len(means) - 1]))
        self.simulated = []

    def decode(self, genes):
        return {"choice": [{"design": int(genes[0])}]}

    def replicate(self, plan, rng):
        design = plan["choice"][0]["design"]
        self.simulated.append(design)
        return rng.normal(self.means[design], self.spreads[design])


class Crews(crossdock.NoisyProblem):
    """Crews cost least at 3, 1, 4, 1 and 5, where the mean is 10. Together they may not pass 16."""

    name = "crews"
    genome = crossdock.Genome(crossdock.Integers(0, [6] * 5))
    most = 16

    def decode(self, genes):
        return {"crews": [{"door": door, "crew": int(crew)} for door, crew in enumerate(genes)]}

    def encode(self, plan):
        return [row["crew"] for row in plan["crews"]]

    def check(self, plan):
        return crossdock.Solution(
            {}, ["too many"] * max(sum(self.encode(plan)) - self.most, 0), plan
        )

    def true_cost(self, plan):
        return 10 + int(((np.array(self.encode(plan)) - [3, 1, 4, 1, 5]) ** 2).sum())

    def replicate(self, plan, rng):
        assert self.check(plan).feasible
        # A busy day is dear for every design, and each design has some noise of its own.
        day, *own = rng.normal(size=36)
        noise = sum(own[7 * door + crew] for door, crew in enumerate(self.encode(plan)))
        return self.true_cost(plan) + 5 * day + 0.3 * noise


class Breaks(Crews):
    """Its simulator fails on any design that starts 6, 6."""

    def replicate(self, plan, rng):
        if self.encode(plan)[:2] == [6, 6]:
            return self.fail()
        return super().replicate(plan, rng)

    def __init__(self, instance=None, fail=lambda: 1 / 0):
        self.fail = fail


def random_dock(seed):
    """An awkward order-points instance: idle products, no lead time, and much overtaking."""
    rng = np.random.default_rng(seed)
    products, orders = rng.integers(1, 6, 2)
    return {
        "problem": "order-points",
        "settings": {"warm_up": float(rng.choice([0, 3.5])), "horizon": rng.uniform(4, 20)},
        "products": [
            {
                "product": f"P{n}",
                "holding_cost": rng.uniform(0, 2),
                "truck_cost": rng.uniform(0, 20),
                "lead_time": float(rng.choice([0, 1, 6])),
                "max_load": int(rng.integers(1, 8)),
            }
            for n in range(products)
        ],
        "orders": [
            {
                "order": f"K{n}",
                "interarrival": float(rng.choice([0.1, 1, 30])),
                "backorder_cost": rng.uniform(0, 3),
            }
            for n in range(orders)
        ],
        "order_lines": [
            {"order": f"K{n}", "product": f"P{product}"}
            for n in range(orders)
            for product in rng.choice(products, rng.integers(1, products + 1), replace=False)
        ],
    }
