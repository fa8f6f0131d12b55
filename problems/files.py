"""What a problem says of its files: its tables, its public formats and its sample instances."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

from ..tables import Column, Schema
from .solution import Plan, Solution


@dataclass(frozen=True)
class Format:
    """A public benchmark format, read from text into the JSON form of an instance."""

    name: str
    recognises: Callable[[str], bool]
    parse: Callable[[str], dict[str, Any]]


class PlanFile(Protocol):
    """A public form of plan."""

    def parse(self, text: str) -> Plan: ...

    def format(self, solution: Solution) -> str: ...


class Files:
    """The part of `Problem` that reading and writing use. A problem built in Python needs none of
    it.

    Attributes:
        tables: The tables of an instance.
        settings: Its single values.
        plan_tables: The tables of a plan.
        plan_files: Public forms of a plan, by the ending of their path.
        detail_tables: The names of the tables that `check` derives from a plan.
        formats: Public benchmark formats of an instance.
        examples: Functions that return an instance in its JSON form, by the name after `example:`.
        generators: Functions of a random generator and typed keywords that do the same. The first
            is the default.
    """

    tables: ClassVar[tuple[Schema, ...]] = ()
    settings: ClassVar[tuple[Column, ...]] = ()
    plan_tables: tuple[Schema, ...] = ()
    plan_files: Mapping[str, PlanFile] = {}
    detail_tables: ClassVar[tuple[str, ...]] = ()
    formats: ClassVar[tuple[Format, ...]] = ()
    examples: ClassVar[Mapping[str, Callable[[], dict[str, Any]]]] = {}
    generators: ClassVar[Mapping[str, Callable[..., dict[str, Any]]]] = {}

    def input_warnings(self) -> Iterable[str]:
        """Return what was guessed about the instance, or looks like a mistake. It is asked once."""
        return ()

    def plan_warnings(self, solution: Solution) -> Iterable[str]:
        """Return the doubts about the instance that show only in a checked `solution`."""
        return ()
