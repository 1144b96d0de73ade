"""Arithmetic, in an accumulator that holds an integer until it meets a real."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from machines.secd.primitives.table import SIGNS, a_number, in_order, operation
from machines.secd.values import Value
from semantics.runtime.limits import bounded, spend_on_pair
from semantics.runtime.outcomes import Fault

COMPARISONS = {"n_eq": "=", "n_lt": "<", "n_gt": ">", "n_le": "<=", "n_ge": ">="}


def too_large() -> Fault:
    return Fault("overflow", "the number is too large for a real")


def widened(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        raise too_large() from None


def finite(real: float) -> float:
    if abs(real) == math.inf:
        raise too_large()
    return real


def accumulated(step: Callable[[Any, Any], Any], unit: int, operands: Sequence[Value]) -> Any:
    """Fold from the right, as the operands would come off a stack. All are checked first."""
    stack = [a_number(operand) for operand in operands]
    accumulator = unit
    while stack:
        accumulator = step(stack.pop(), accumulator)
    return accumulator


def plus(x: Any, y: Any) -> Any:
    if type(x) is float or type(y) is float:
        return finite(widened(x) + widened(y))
    return bounded(x + y)


def times(x: Any, y: Any) -> Any:
    if type(x) is float or type(y) is float:
        return finite(widened(x) * widened(y))
    spend_on_pair(x, y)
    return bounded(x * y)


def over(x: Any, y: Any) -> Any:
    if not y:
        raise Fault("division by zero")
    if type(x) is float or type(y) is float:
        return finite(widened(x) / widened(y))
    spend_on_pair(x, y)
    floor, remainder = divmod(x, y)
    return bounded(floor + 1 if floor < 0 and remainder else floor)


@operation("add")
def sum_of(*operands: Value) -> Value:
    return accumulated(plus, 0, operands)


@operation("mul")
def product_of(*operands: Value) -> Value:
    return accumulated(times, 1, operands)


@operation("sub")
def difference_of(*operands: Value) -> Value:
    if len(operands) < 2:
        return -sum_of(*operands)
    return plus(a_number(operands[0]), -sum_of(*operands[1:]))


@operation("div")
def quotient_of(*operands: Value) -> Value:
    if len(operands) < 2:
        return over(1.0, product_of(*operands)) if operands else 1
    return over(a_number(operands[0]), product_of(*operands[1:]))


@operation("floor")
def rounded_down(operand: Value) -> int:
    whole = int(a_number(operand))
    return whole - 1 if whole > operand else whole


@operation("ceiling")
def rounded_up(operand: Value) -> int:
    return -rounded_down(-a_number(operand))


@operation("sqrt")
def square_root(operand: Value) -> float:
    if (real := widened(a_number(operand))) < 0:
        raise Fault("out of range", "sqrt")
    return math.sqrt(real)


@operation("log")
def logarithm(operand: Value) -> float:
    """An integer that is too large for a real still has one."""
    if a_number(operand) <= 0:
        raise Fault("out of range", "log")
    return math.log(operand)


@operation("exp")
def exponential(operand: Value) -> float:
    try:
        return math.exp(a_number(operand))
    except OverflowError:
        raise too_large() from None


@operation("sin", math.sin)
@operation("cos", math.cos)
@operation("tan", math.tan)
def of_angle(function: Callable[[float], float], operand: Value) -> float:
    return function(widened(a_number(operand)))


def magnitude(operand: Value) -> Any:
    """A number to compare. A long integer costs steps."""
    return bounded(operand) if type(operand) is int else a_number(operand)


for _name, _relation in COMPARISONS.items():
    operation(_name, SIGNS[_relation], magnitude)(in_order)
