"""From stored runs to scores, statistics, a verdict, tables and one page."""

from .files import publish
from .findings import Findings
from .scores import Scores

__all__ = ["Findings", "Scores", "publish"]
