"""The machine's arithmetic, on 32-bit words in two's complement."""

from __future__ import annotations

from semantics.runtime.outcomes import Fault

SIGN, MASK = 0x80000000, 0xFFFFFFFF


def word(z: int) -> int:
    """Return the low 32 bits of an integer, read as a signed number."""
    bits = z & MASK
    return bits - 2 * (bits & SIGN)


def add(x: int, y: int) -> int:
    return word(x + y)


def subtract(x: int, y: int) -> int:
    return word(x - y)


def multiply(x: int, y: int) -> int:
    return word(x * y)


def divide(x: int, y: int) -> int:
    """Return the quotient, truncated towards zero."""
    if y == 0:
        raise Fault("division by zero")
    floor, remainder = divmod(x, y)
    return word(floor + 1 if remainder and floor < 0 else floor)
