"""Order points event by event in SimPy. It shares no code and no shortcut with the simulator."""

import random
from collections import Counter, deque

import simpy


class Chance:
    """Draws from Python's own generator."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def gaps(self, order):
        while True:
            yield self.random.expovariate(1 / order["interarrival"])

    def lead_time(self, product):
        return product["lead_time"] * self.random.expovariate(1)


class EventModel:
    def __init__(self, data, points, chance):
        self.env, self.points, self.chance = simpy.Environment(), points, chance
        self.warm_up, self.horizon = data["settings"]["warm_up"], data["settings"]["horizon"]
        self.products = {row["product"]: row for row in data["products"]}
        self.lacking = {product: deque() for product in self.products}
        self.not_ordered = Counter()
        self.stock, self.trucks, self.waiting = Counter(), Counter(), Counter()
        self.orders, self.open = data["orders"], {}
        for order in self.orders:
            lines = [
                row["product"] for row in data["order_lines"] if row["order"] == order["order"]
            ]
            self.env.process(self.arrivals(order, lines))

    def run(self):
        self.env.run(self.horizon)
        for order in list(self.open.values()):
            self.leave(order)
        span = self.horizon - self.warm_up
        for tally in (self.stock, self.trucks, self.waiting):
            tally.update({key: value / span - value for key, value in tally.items()})
        products = self.products.items()
        return {
            "holding": sum(row["holding_cost"] * self.stock[name] for name, row in products),
            "transport": sum(row["truck_cost"] * self.trucks[name] for name, row in products),
            "backorder": sum(o["backorder_cost"] * self.waiting[o["order"]] for o in self.orders),
        }

    def arrivals(self, kind, lines):
        for gap in self.chance.gaps(kind):
            yield self.env.timeout(gap)
            order = {"kind": kind["order"], "came": self.env.now, "needs": len(lines), "has": {}}
            self.open[id(order)] = order
            for product in lines:
                self.lacking[product].append(order)
                self.not_ordered[product] += 1
                if self.not_ordered[product] == self.points[product]:
                    self.not_ordered[product] = 0
                    self.trucks[product] += self.env.now >= self.warm_up
                    self.env.process(self.truck(product))

    def truck(self, product):
        yield self.env.timeout(self.chance.lead_time(self.products[product]))
        for _ in range(self.points[product]):
            order = self.lacking[product].popleft()
            order["has"][product] = self.env.now
            if len(order["has"]) == order["needs"]:
                self.leave(order)

    def leave(self, order):
        del self.open[id(order)]
        self.waiting[order["kind"]] += self.counted_since(order["came"])
        for product, landed in order["has"].items():
            self.stock[product] += self.counted_since(landed)

    def counted_since(self, time):
        return max(self.env.now - max(time, self.warm_up), 0)
