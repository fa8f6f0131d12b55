"""The problem that `crossdock.grouping` makes."""

import functools
from collections import Counter, namedtuple
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ...tables import Column, Schema, Table, number
from ...tables.errors import InputError, counted
from ...tables.limits import Limit
from ...tables.values import cells
from ..genome import Genome, Integers, Ints, Permutation
from ..items import Near
from ..kernels.compiling import nonallocating
from ..moving import NEW, best_of, named, places_in, refuse_place, unused_number, with_row_at
from ..read_only import read_only
from ..solution import Costs, Plan, Solution
from ..terms.layout import numbers_of
from ..terms.problem import TakesTerms
from .groups import Groups
from .relations import Relations, relations_of

ITEMS = Limit(20_000, "items", "Split the problem.")
GROUPS = Limit(20_000, "groups", "With groups that are all alike, give None.")


def grouping(
    items: int | Iterable[Any],
    groups: int | Iterable[Any] | None = None,
    ordered: bool = True,
    data: Any = None,
) -> "Grouping":
    """Make a model of your own, in which each item goes into one group.

    It has no cost but the terms that you add by `with_terms`. Its plan is the table `groups`, with
    the columns `item`, `group` and `position`.

    Args:
        items: Their names, or a count that stands for the numbers from 0.
        groups: Likewise. With None there may be any number of them, and they are all alike.
        ordered: Whether the order within a group is part of the plan.
        data: What terms and operators get as `data`. For compiled ones it must be a named tuple of
            arrays and numbers. A field `near` with a row for each item, of the items that are most
            related to it, guides the search. Without one, the search learns that from the terms.

    Returns:
        The problem.

    Raises:
        InputError: There are no items or groups, a name stands twice, or `near` is not as said.
    """
    group_names = [] if groups is None else _names(groups, GROUPS)
    return Grouping(_names(items, ITEMS), group_names, bool(ordered), data)


@nonallocating
def _no_cost(genes: Ints, data: int) -> float:
    return 0.0


class Grouping(TakesTerms):
    """Put each item into one group, at the least cost of the terms."""

    name = "grouping"
    _relations: tuple[Any, Relations] | None = None
    """The answer of `relations`, after the terms that it was learnt from."""

    def __init__(self, items: list[Any], groups: list[Any], is_ordered: bool, data: Any) -> None:
        self.item_names = items
        self.group_names = groups
        self.is_ordered = is_ordered
        self.data = read_only(data)
        self.slots = len(groups or items)
        _check_near(getattr(data, "near", None), len(items))
        self.supports = ("near", "prices", "costs", *["ordered"] * is_ordered)  # type: ignore[misc]
        if is_ordered:
            order = Permutation(len(items), self.slots - 1, "order")
            self.genome = Genome(order.saying("The items in order. Each separator opens a group."))
        else:
            choices = Integers(0, [self.slots - 1] * len(items), "groups")
            self.genome = Genome(choices.saying("Each item's group."))
            self.operators = {"mutation": "random-reset+swap"}
        columns = Column("item"), Column("group"), Column("position", number, optional=True)
        self.plan_tables = (Schema("groups", columns),)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"data": _Fields.of(self.data), "_relations": None}

    def group_layout(self) -> Groups:
        return Groups(self.item_names, self.group_names, self.is_ordered)

    def relations(self) -> Relations:
        """Return what the terms show of the items."""
        if self._relations is None or self._relations[0] is not self.terms:
            self._relations = self.terms, relations_of(self.terms, self.group_layout(), self.data)
        return self._relations[1]

    def near_items(self) -> Near:
        return self.relations().near

    def plan_of(self, tables: Mapping[str, Table]) -> Plan:
        """A table holds names as text, and the user's may be numbers."""
        items, groups = (
            {cells.name(name): name for name in names}
            for names in (self.item_names, self.group_names or range(self.slots))
        )
        return {
            "groups": [
                row
                | {"item": items.get(row["item"], row["item"])}
                | {"group": groups.get(row["group"], row["group"])}
                for row in tables["groups"]
            ]
        }

    def check(self, plan: Plan) -> Solution:
        rows = plan["groups"]
        violations = []
        given = Counter(row["item"] for row in rows)
        for item in self.item_names:
            if (count := given.pop(item, 0)) != 1:
                violations.append(f"item {item} stands {counted(count, 'time')}, and not once")
        violations += [f"there is no item {item}" for item in given]
        known = set(self.group_names)
        in_order = []
        for group, own in _rows_by_group(rows).items():
            positions = [row["position"] for row in own if row.get("position") is not None]
            if known and group not in known:
                violations.append(f"there is no group {group}")
            if self.is_ordered and (
                len(set(positions)) < len(positions) or 0 < len(positions) < len(own)
            ):
                violations.append(f"in group {group}, each item needs a position of its own")
            in_order += _rows(group, [row["item"] for row in own])
        return Solution({"cost": 0.0}, violations, {"groups": in_order})

    def costs(self, genomes: Ints) -> Costs:
        return Costs(np.zeros((len(genomes), 1)), np.zeros(len(genomes)))

    def cost_kernel(self) -> tuple[Any, Any]:
        return _no_cost, 0

    def groups(self, genes: Ints) -> list[list[int]]:
        """There is a list for each slot."""
        count = len(self.item_names)
        groups: list[list[int]] = [[] for _ in range(self.slots)]
        slot = 0
        for place, gene in enumerate(genes.tolist()):
            if not self.is_ordered:
                groups[gene].append(place)
            elif gene < count:
                groups[slot].append(gene)
            else:
                slot = gene - count + 1
        return groups

    def genes(self, group_of: Ints, position: Ints) -> Ints:
        """Return the genome in which each item is in this slot, in the order of these positions."""
        if not self.is_ordered:
            return group_of.copy()
        # A separator sorts before the items of the slot that it opens.
        separators = np.arange(1, self.slots)
        return np.lexsort((np.append(position, -separators), np.append(group_of, separators)))

    def decode(self, genes: Ints) -> Plan:
        groups = self.groups(self.genome.require(genes)[0])
        if not self.group_names:
            groups = sorted(filter(None, groups), key=min)
        named = zip(self.group_names or range(self.slots), groups, strict=False)
        return {
            "groups": [
                row
                for name, items in named
                for row in _rows(name, [self.item_names[item] for item in items])
            ]
        }

    def moved(self, plan: Plan, item: Any, to: Any, at: Any) -> Plan:
        """Where groups are all alike, `to` may be `new`."""
        item = named("item", item, self.item_names)
        refuse_place(self, None if self.is_ordered else at)
        rows = plan["groups"]
        group = next((row["group"] for row in rows if row["item"] == item), None)
        names = self.group_names or [NEW, *(row["group"] for row in rows)]
        group = named("group", group if to is None else to, names)
        if group == NEW and not self.group_names:
            group = unused_number(names)
        own = [row for row in rows if row["group"] == group and row["item"] != item]
        others = [row for row in rows if row["group"] != group and row["item"] != item]
        new = {"item": item, "group": group}
        places = places_in([row["item"] for row in own], at) if self.is_ordered else [len(own)]
        ways = ({"groups": others + with_row_at(own, new, place, "position")} for place in places)
        return best_of(self, ways)

    def encode(self, plan: Plan) -> Ints:
        """An item that the plan leaves out goes to the end of the last slot."""
        item_number = numbers_of(self.item_names)
        by_group = _rows_by_group(plan["groups"])
        slots = numbers_of(self.group_names or list(by_group)[: self.slots])
        group_of = np.full(len(item_number), self.slots - 1)
        position = np.full(len(item_number), len(plan["groups"]))
        for group, rows in by_group.items():
            for place, row in enumerate(rows):
                if row["item"] in item_number and group in slots:
                    group_of[item_number[row["item"]]] = slots[group]
                    position[item_number[row["item"]]] = place
        return self.genes(group_of, position)


class _Fields:
    """Stands for a named tuple in a pickle, which then opens without the module of its class."""

    def __init__(self, value: Any) -> None:
        self.parts = type(value).__name__, value._fields, tuple(map(_Fields.of, value))

    @classmethod
    def of(cls, value: Any) -> Any:
        return cls(value) if isinstance(value, tuple) and hasattr(value, "_fields") else value

    def __reduce__(self) -> tuple[Any, ...]:
        return _named_tuple, self.parts


def _named_tuple(name: str, fields: tuple[str, ...], values: tuple[Any, ...]) -> Any:
    return read_only(_tuple_type(name, fields)(*values))


@functools.cache
def _tuple_type(name: str, fields: tuple[str, ...]) -> Any:
    return namedtuple(name, fields, module="builtins")


def _names(given: Any, limit: Limit) -> list[Any]:
    what = limit.what
    if isinstance(given, Integral) and not isinstance(given, bool):
        limit.check(int(given), "grouping")
        given = range(int(given))
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"grouping: {what} cannot be {given!r}. Give a count or a list of names.")
    names = [name.item() if isinstance(name, np.generic) else name for name in given]
    if not names:
        raise InputError(f"grouping: there are no {what}. Give at least one.")
    limit.check(len(names), "grouping")
    for name in names:
        if isinstance(name, bool) or not isinstance(name, str | int) or not str(name).strip():
            raise InputError(
                f"grouping: {name!r} is no name for {what}. Give texts or whole numbers."
            )
    for name, count in Counter(map(cells.name, names)).items():
        if count > 1:
            raise InputError(f"grouping: {name} stands twice among the {what}. Rename one.")
    return names


def _check_near(near: Any, items: int) -> None:
    if near is None:
        return
    is_table = isinstance(near, np.ndarray) and near.ndim == 2 and near.dtype.kind in "iu"
    if not (
        is_table and len(near) == items and near.size and 0 <= near.min() <= near.max() < items
    ):
        raise InputError(
            f"grouping: data.near must be an array of whole numbers from 0 to {items - 1}, with a "
            "row for each item. Mend it, or give that field another name."
        )


def _rows_by_group(rows: Sequence[Mapping[str, Any]]) -> dict[Any, list[Mapping[str, Any]]]:
    """Rows with no position keep their order."""
    by_group: dict[Any, list[Mapping[str, Any]]] = {row["group"]: [] for row in rows}
    for row in sorted(rows, key=lambda row: row.get("position") or 0):
        by_group[row["group"]].append(row)
    return by_group


def _rows(group: Any, items: list[Any]) -> list[dict[str, Any]]:
    return [{"item": item, "group": group, "position": n} for n, item in enumerate(items)]
