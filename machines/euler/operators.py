"""The instructions that compute a value from values."""

from __future__ import annotations

import math
from typing import Any

from machines.core.instruction import instruction
from machines.euler import arithmetic
from machines.euler.arithmetic import Number, compare, divided, finite, integers, reals
from machines.euler.state import EulerState
from machines.euler.values import Procedure, ProgramLabel, Reference, checked, deref, numeric
from semantics.runtime.costs import spend_on_items, spend_on_reading
from semantics.runtime.limits import bounded, spend_on_pair
from semantics.runtime.outcomes import Fault

# Numbers


@instruction("x y -- z", mnemonic="+")
def add(m: EulerState, x: Any, y: Any) -> Number:
    """x + y"""
    if integers(x, y):
        return bounded(x + y)
    x, y = reals(x, y)
    return finite(x + y)


@instruction("x y -- z", mnemonic="-")
def subtract(m: EulerState, x: Any, y: Any) -> Number:
    """x - y"""
    if integers(x, y):
        return bounded(x - y)
    x, y = reals(x, y)
    return finite(x - y)


@instruction("x y -- z", mnemonic="*")
def multiply(m: EulerState, x: Any, y: Any) -> Number:
    """x × y"""
    if integers(x, y):
        spend_on_pair(x, y)
        return bounded(x * y)
    x, y = reals(x, y)
    return finite(x * y)


@instruction("x y -- z", mnemonic="/")
def divide(m: EulerState, x: Any, y: Any) -> float:
    """x / y, a real"""
    x, y = reals(x, y)
    if not y:
        raise Fault("division by zero")
    return finite(x / y)


@instruction("x y -- z")
def div(m: EulerState, x: Any, y: Any) -> int:
    """The quotient of the whole parts, truncated towards zero."""
    return divided(x, y)[0]


@instruction("x y -- z")
def mod(m: EulerState, x: Any, y: Any) -> int:
    """The remainder of `div`."""
    return divided(x, y)[1]


@instruction("x y -- z", mnemonic="**")
def power(m: EulerState, x: Any, y: Any) -> Number:
    """x to the power y."""
    base, exponent = numeric(x), numeric(y)
    if type(exponent) is int:
        defined = base != 0 or exponent > 0
    else:
        defined = base > 0 or (base == 0 and exponent >= 0)
    if not defined:
        raise Fault("undefined power")
    return arithmetic.integer_power(x, y) if integers(x, y) else arithmetic.real_power(x, y)


@instruction("x y -- z", mnemonic="min")
def minimum(m: EulerState, x: Any, y: Any) -> Any:
    """x if x < y, else y"""
    return x if compare(x, y) < 0 else y


@instruction("x y -- z", mnemonic="max")
def maximum(m: EulerState, x: Any, y: Any) -> Any:
    """x if x > y, else y"""
    return x if compare(x, y) > 0 else y


@instruction("x -- z")
def neg(m: EulerState, x: Any) -> Number:
    """-x"""
    return bounded(-x) if type(x) is int else -numeric(x)


@instruction("x -- z", mnemonic="abs")
def absolute(m: EulerState, x: Any) -> Number:
    """The magnitude of x."""
    return bounded(abs(x)) if type(x) is int else math.fabs(numeric(x))


@instruction("x -- z")
def integer(m: EulerState, x: Any) -> int:
    """x, truncated towards zero."""
    return math.trunc(numeric(x))


@instruction("x -- b")
def logical(m: EulerState, x: Any) -> bool:
    """Whether the number x is not zero."""
    return bool(numeric(x))


@instruction("b -- z")
def real(m: EulerState, b: Any) -> int:
    """The integer 1 if b is true, and 0 if it is false."""
    return int(checked(b, bool))


# Relations


@instruction("x y -- b", mnemonic="<")
def less(m: EulerState, x: Any, y: Any) -> bool:
    """x < y"""
    return compare(x, y) < 0


@instruction("x y -- b", mnemonic="<=")
def at_most(m: EulerState, x: Any, y: Any) -> bool:
    """x ≤ y"""
    return compare(x, y) <= 0


@instruction("x y -- b", mnemonic=">")
def greater(m: EulerState, x: Any, y: Any) -> bool:
    """x > y"""
    return compare(x, y) > 0


@instruction("x y -- b", mnemonic=">=")
def at_least(m: EulerState, x: Any, y: Any) -> bool:
    """x ≥ y"""
    return compare(x, y) >= 0


@instruction("v w -- b", mnemonic="=")
def equal(m: EulerState, v: Any, w: Any) -> bool:
    """Whether v and w are one object, or equal numbers of one type, or equal symbols."""
    return _identical(v, w)


@instruction("v w -- b", mnemonic="~=")
def unequal(m: EulerState, v: Any, w: Any) -> bool:
    """The opposite of `=`."""
    return not _identical(v, w)


def _identical(v: object, w: object) -> bool:
    spend_on_reading(v)
    return v is w or (type(v) is type(w) and type(v) is not list and v == w)


@instruction("b -- c", mnemonic="~")
def complement(m: EulerState, b: Any) -> bool:
    """¬b"""
    return not checked(b, bool)


# Lists


@instruction("n -- l", mnemonic="list")
def blank_list(m: EulerState, n: Any) -> list[Any]:
    """A new list of n times undef."""
    length = math.trunc(numeric(n))
    if length < 0:
        raise Fault("negative length")
    spend_on_items(length)
    return [None] * length


@instruction("l -- l2")
def tail(m: EulerState, elements: Any) -> list[Any]:
    """A new list of all the elements but the first."""
    if not checked(elements, list):
        raise Fault("empty list")
    spend_on_items(len(elements))
    rest: list[Any] = elements[1:]
    return rest


@instruction("l1 l2 -- l", mnemonic="&")
def concatenate(m: EulerState, l1: Any, l2: Any) -> list[Any]:
    """A new list of the elements of both."""
    spend_on_items(len(checked(l1, list)) + len(checked(l2, list)))
    return [*l1, *l2]


@instruction("v -- n")
def length(m: EulerState, v: Any) -> int:
    """The length of the list deref(v)."""
    return len(checked(deref(v), list))


# Types


@instruction("v -- b")
def isn(m: EulerState, v: Any) -> bool:
    """Whether deref(v) is a number."""
    return type(deref(v)) in {int, float}


@instruction("v -- b")
def isb(m: EulerState, v: Any) -> bool:
    """Whether deref(v) is a Boolean."""
    return type(deref(v)) is bool


@instruction("v -- b")
def isr(m: EulerState, v: Any) -> bool:
    """Whether deref(v) is a reference."""
    return type(deref(v)) is Reference


@instruction("v -- b")
def isl(m: EulerState, v: Any) -> bool:
    """Whether deref(v) is a label."""
    return type(deref(v)) is ProgramLabel


@instruction("v -- b")
def isli(m: EulerState, v: Any) -> bool:
    """Whether deref(v) is a list."""
    return type(deref(v)) is list


@instruction("v -- b")
def isy(m: EulerState, v: Any) -> bool:
    """Whether deref(v) is a symbol."""
    return type(deref(v)) is str


@instruction("v -- b")
def isp(m: EulerState, v: Any) -> bool:
    """Whether deref(v) is a procedure."""
    return type(deref(v)) is Procedure


@instruction("v -- b")
def isu(m: EulerState, v: Any) -> bool:
    """Whether deref(v) is undef."""
    return deref(v) is None
