"""The machine's own arithmetic, where it is more than one of Python's operators."""

from __future__ import annotations

import math
from typing import Any

from machines.euler.values import numeric
from semantics.runtime.costs import check_power, spend_on_reading
from semantics.runtime.limits import bounded, spend_on_pair
from semantics.runtime.outcomes import Fault

Number = int | float


def widened(n: Number) -> float:
    """The nearest real; an infinity if there is none."""
    try:
        return float(n)
    except OverflowError:
        return math.inf if n > 0 else -math.inf


def finite(x: float) -> float:
    if not math.isfinite(x):
        raise Fault("real overflow")
    return x


def reals(x: Any, y: Any) -> tuple[float, float]:
    x, y = numeric(x), numeric(y)
    return finite(widened(x)), finite(widened(y))


def integers(x: object, y: object) -> bool:
    return type(x) is int and type(y) is int


def compare(x: Any, y: Any) -> int:
    """Negative, zero or positive, as x is below, level with or above y."""
    if integers(x, y):
        spend_on_reading(x)
    else:
        x, y = widened(numeric(x)), widened(numeric(y))
    return 1 if x > y else -1 if x < y else 0


def divided(x: Any, y: Any) -> tuple[int, int]:
    """The quotient towards zero and the remainder, of the whole parts of x and y."""
    dividend, divisor = math.trunc(numeric(x)), math.trunc(numeric(y))
    if divisor == 0:
        raise Fault("division by zero")
    spend_on_pair(dividend, divisor)
    quotient, remainder = divmod(bounded(dividend), divisor)
    if remainder and quotient < 0:
        return quotient + 1, remainder - divisor
    return quotient, remainder


def integer_power(base: int, exponent: int) -> int:
    if abs(base) == 1:
        return base if exponent & 1 else 1
    if exponent < 0 or base == 0:
        return 0
    check_power(base, exponent)
    result = 1
    for digit in format(exponent, "b"):
        spend_on_pair(result, result)
        result = bounded(result * result * base if digit == "1" else result * result)
    return result


def real_power(base: Number, exponent: Number) -> float:
    x, y = reals(base, exponent)
    try:
        magnitude = math.pow(abs(x), y)
    except OverflowError:
        raise Fault("real overflow") from None
    # A large exponent is rounded on its way to a real, and may change from odd to even.
    return math.copysign(magnitude, x) if int(exponent) & 1 else magnitude
