"""A problem, operators and an algorithm as a user would write them, from public names alone."""

import crossdock


class Unloading(crossdock.Problem):
    """Order the trucks at one door and give each a crew, so that they wait least."""

    name = "unloading"

    def __init__(self, minutes=(9, 2, 7, 4, 1), helpers=2):
        self.minutes, self.helpers = minutes, helpers
        self.genome = crossdock.Genome(
            crossdock.Permutation(len(minutes)), crossdock.Integers([1] * len(minutes), 2)
        )

    def decode(self, genes):
        order, crew = genes[: len(self.minutes)], genes[len(self.minutes) :]
        return {"queue": [{"truck": int(truck), "crew": int(crew[truck])} for truck in order]}

    def encode(self, plan):
        crews = [row["crew"] for row in sorted(plan["queue"], key=lambda row: row["truck"])]
        return [row["truck"] for row in plan["queue"]] + crews

    def check(self, plan):
        clock = total = 0
        for row in plan["queue"]:
            clock += self.minutes[row["truck"]] / row["crew"]
            total += clock
        extra = sum(row["crew"] - 1 for row in plan["queue"]) - self.helpers
        return crossdock.Solution({"cost": total}, ["a helper too many"] * max(extra, 0), plan)


class Pallets(crossdock.Problem):
    """Choose how many of each pallet to load, within a weight. It is read from tables."""

    name = "pallets"
    tables = (
        crossdock.Schema(
            "pallets",
            (
                crossdock.Column("pallet"),
                crossdock.Column("weight", crossdock.amount),
                crossdock.Column("worth", crossdock.amount),
            ),
            key=("pallet",),
        ),
    )
    settings = (crossdock.Column("payload", crossdock.amount),)

    def __init__(self, instance):
        super().__init__(instance)
        self.pallets = {row["pallet"]: row for row in instance["pallets"]}
        self.genome = crossdock.Genome(crossdock.Integers(0, [2] * len(self.pallets)))

    def decode(self, genes):
        return {
            "load": [{"pallet": p, "count": n} for p, n in zip(self.pallets, genes, strict=True)]
        }

    def check(self, plan):
        def total(column):
            return sum(self.pallets[row["pallet"]][column] * row["count"] for row in plan["load"])

        heavy = total("weight") > self.instance.settings["payload"]
        return crossdock.Solution({"cost": -total("worth")}, ["too heavy"] * int(heavy), plan)


PALLETS = {
    "settings": {"payload": 10},
    "pallets": [
        {"pallet": "a", "weight": 5, "worth": 10},
        {"pallet": "b", "weight": 4, "worth": 9},
        {"pallet": "c", "weight": 3, "worth": 4},
    ],
}


@crossdock.mutation("integers")
def jump(genes, space, rng, times=1):
    for _ in range(times):
        i = rng.integers(len(genes))
        genes[i] = rng.integers(space.low[i], space.high[i] + 1)
    return genes


@crossdock.crossover("integers")
def halves(first, second, space, rng):
    middle = len(first) // 2
    first[:middle], second[:middle] = second[:middle].copy(), first[:middle].copy()
    return first, second


@crossdock.selection
def better_half(scores, count, rng):
    return rng.choice(scores.argsort()[: len(scores) // 2], count)


@crossdock.mutation("integers")
def faulty(genes, space, rng):
    return genes[len(genes)]


class Guess(crossdock.Algorithm):
    name = "guess"
    batch: int = 10

    def run(self, search):
        while True:
            search.evaluate(search.first_population(self.batch))
