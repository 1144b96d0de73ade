"""What Expr's rules compute with: integers, and nothing of its own."""

from semantics.arithmetic import product
from semantics.limits import bounded
from semantics.numerals import numeral

__all__ = ["bounded", "numeral", "product"]
