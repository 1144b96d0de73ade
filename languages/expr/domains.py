"""What Expr's rules compute with: integers, and nothing of its own."""

from semantics.rules.arithmetic import product
from semantics.runtime.limits import bounded
from semantics.runtime.numerals import numeral

__all__ = ["bounded", "numeral", "product"]
