"""A workbook with one sheet for each table."""

from .reading import SUFFIXES, read_workbook
from .writing import Notes, write_workbook

__all__ = ["SUFFIXES", "Notes", "read_workbook", "write_workbook"]
