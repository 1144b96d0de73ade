"""Integers and reals."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import partial

from languages.skeme.primitives.table import RELATIONS, comparison, primitive
from languages.skeme.text import OPERATORS
from semantics.rules.arithmetic import product, quotient
from semantics.runtime.limits import bounded
from semantics.runtime.outcomes import Fault

Number = int | float


def real(function: Callable[..., float], *operands: Number) -> float:
    """The result of an operation on reals, which is never infinite."""
    try:
        result = function(*operands)
    except OverflowError:
        result = math.inf
    except ValueError:
        raise Fault("out of range", function.__name__) from None
    if math.isinf(result):
        raise Fault("overflow", "the number is too large for a real")
    return result


@primitive("add", "number*")
def add(*numbers: Number) -> Number:
    total: Number = 0
    for x in reversed(numbers):
        exact = isinstance(x, int) and isinstance(total, int)
        total = bounded(int(x + total)) if exact else real(operator.add, x, total)
    return total


@primitive("mul", "number*")
def multiply(*numbers: Number) -> Number:
    total: Number = 1
    for x in reversed(numbers):
        if isinstance(x, int) and isinstance(total, int):
            total = product(x, total)
        else:
            total = real(operator.mul, x, total)
    return total


@primitive("sub", "number*")
def subtract(first: Number = 0, *others: Number) -> Number:
    return add(first, -add(*others)) if others else add(-first)


@primitive("div", "number*")
def divide(*numbers: Number) -> Number:
    dividend, *divisors = (1.0, *numbers) if len(numbers) == 1 else numbers or (1,)
    divisor = multiply(*divisors)
    if divisor == 0:
        raise Fault("division by zero")
    if isinstance(dividend, int) and isinstance(divisor, int):
        return quotient(dividend, divisor)
    return real(operator.truediv, dividend, divisor)


def _compared(x: Number) -> Number:
    return bounded(x) if type(x) is int else x


primitive("floor", "number")(math.floor)
primitive("ceiling", "number")(math.ceil)
for _function in (math.sqrt, math.sin, math.cos, math.tan, math.exp, math.log):
    primitive(_function.__name__, "number")(partial(real, _function))
for _symbol in RELATIONS:
    comparison(OPERATORS[_symbol], "number", _symbol, _compared)
