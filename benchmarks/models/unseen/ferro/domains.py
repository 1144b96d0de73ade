"""Ferro's 32-bit arithmetic, arrays and jumps."""

from attrs import define

from semwb.kit import Abrupt, Fault


class Leave(Abrupt):
    pass


@define
class Result(Abrupt):
    value: object


@define(eq=False)
class Cell:
    value: object


def wrap(n):
    return (n + 2**31) % 2**32 - 2**31


def quotient(a, b):
    """Division rounds towards zero."""
    if b == 0:
        raise Fault("division by zero")
    q = abs(a) // abs(b)
    return q if (a < 0) == (b < 0) else -q


BINARY = {
    "+": lambda a, b: wrap(a + b),
    "-": lambda a, b: wrap(a - b),
    "*": lambda a, b: wrap(a * b),
    "/": lambda a, b: wrap(quotient(a, b)),
    "%": lambda a, b: a - b * quotient(a, b),
    "==": lambda a, b: a == b,
    "!=": lambda a, b: a != b,
    "<": lambda a, b: a < b,
    "<=": lambda a, b: a <= b,
    ">": lambda a, b: a > b,
    ">=": lambda a, b: a >= b,
}

UNARY = {"-": lambda a: wrap(-a), "!": lambda a: not a}


def checked(array, i):
    if not 0 <= i < len(array):
        raise Fault("index out of bounds", str(i))
    return i


def clone(value):
    return [clone(item) for item in value] if isinstance(value, list) else value


def filled(value, count):
    """Arrays are shared by reference, but each element of `[v; n]` is a copy of v."""
    if not 0 <= count <= 1000:
        raise Fault("bad array size", str(count))
    return [clone(value) for _ in range(count)]


def text(value):
    if isinstance(value, list):
        return "[" + ", ".join(map(text, value)) + "]"
    return str(value).lower()
