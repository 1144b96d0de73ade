"""The machine's own primitives. It never runs those of the rules, so a slip in either shows."""

from machines.secd.primitives import lists, numbers, strings
from machines.secd.primitives.table import OPERATIONS, perform

__all__ = ["OPERATIONS", "lists", "numbers", "perform", "strings"]
