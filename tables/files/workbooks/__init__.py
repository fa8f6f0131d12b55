"""A workbook with one sheet for each table."""

from .reading import SUFFIXES, read_workbook
from .writing import Notes, Printing, write_workbook

__all__ = ["SUFFIXES", "Notes", "Printing", "read_workbook", "write_workbook"]
