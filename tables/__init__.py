"""The table layer: one way in and out for the instances, plans and results of every problem.

A file becomes a `Book` of `Sheet`s. The `Reader` finds each table on its sheet as a `Frame`, and
reads that column by column into a `Table`.
"""

from .files.sheet import Book
from .forms import check_target, read_book, write_tables
from .instance import Instance
from .schema import Column, Schema, Table
from .values.cells import Number, amount, counting, keyword, name, number, one_of, positive, whole

__all__ = [
    "Book", "Column", "Instance", "Number", "Schema", "Table", "amount", "check_target", "counting",
    "keyword", "name", "number", "one_of", "positive", "read_book", "whole", "write_tables",
]  # fmt: skip
