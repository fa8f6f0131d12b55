"""The table layer: one way in and out for the instances, plans and results of every problem."""

from .cells import amount, name, number, one_of, whole
from .files import check_target, read_book, write_tables
from .schema import Column, Instance, Schema, Table
from .sheet import Book

__all__ = [
    "Book",
    "Column",
    "Instance",
    "Schema",
    "Table",
    "amount",
    "check_target",
    "name",
    "number",
    "one_of",
    "read_book",
    "whole",
    "write_tables",
]
