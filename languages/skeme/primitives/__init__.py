"""The first-order primitives, which the rules and the machine share."""

from languages.skeme.primitives import effects, lists, numbers, strings
from languages.skeme.primitives.table import PRIMITIVES

__all__ = ["PRIMITIVES", "effects", "lists", "numbers", "strings"]
