"""Numbers, for the rules: unbounded integers, and reals that are always finite."""

from __future__ import annotations

import math
from typing import Any

from semantics.rules.arithmetic import product, quotient
from semantics.runtime.costs import check_power, spend_on_reading
from semantics.runtime.limits import bounded, spend_on_pair
from semantics.runtime.outcomes import Fault

Number = int | float

BEYOND_REALS = 2**1024 - 2**970
"""The least integer that would be rounded to infinity."""


def fitted(x: Number) -> Number:
    """A number just computed, after checking that it is not too large."""
    if isinstance(x, int):
        return bounded(x)
    if math.isinf(x):
        raise Fault("real overflow")
    return x


def real(x: Number) -> float:
    if abs(x) >= BEYOND_REALS:
        raise Fault("real overflow")
    return float(x)


def alike(x: Number, y: Number) -> tuple[Any, Any]:
    """Two integers stay as they are. Next to a real, an integer becomes one."""
    return (x, y) if type(x) is type(y) else (real(x), real(y))


def comparable(x: Number, y: Number) -> tuple[Number, Number]:
    """Like `alike`, but an integer beyond all reals can still be compared with them."""
    spend_on_reading(x)
    if type(x) is type(y) or max(abs(x), abs(y)) >= BEYOND_REALS:
        return x, y
    return alike(x, y)


def multiplied(x: Any, y: Any) -> Number:
    """The product of two numbers that are alike."""
    return product(x, y) if type(x) is int else fitted(x * y)


def truncated_remainder(m: int, n: int) -> int:
    return m - product(quotient(m, n), n)


def power(x: Number, y: Number) -> Number:
    """For the operands on which the rules define it."""
    sign = -1 if x < 0 and y % 2 == 1 else 1
    if isinstance(x, int) and isinstance(y, int):
        return sign * _natural_power(abs(x), y)
    try:
        return sign * math.pow(real(abs(x)), real(y))
    except OverflowError:
        raise Fault("real overflow") from None


def _natural_power(m: int, n: int) -> int:
    if m <= 1:
        return m
    if n < 0:
        return 0  # the exact result is a fraction, and is truncated
    check_power(m, n)
    result = bounded(m**n)
    spend_on_pair(result, result)
    return result
