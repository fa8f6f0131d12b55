"""What if: one instance, solved as it is and under each of some changes."""

from .result import WhatIf
from .solving import what_if

__all__ = ["WhatIf", "what_if"]
