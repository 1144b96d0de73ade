"""The values of C's constants, and its arithmetic on integers."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable

from languages.c.typesystem import BOOL, INT, LONG, LONG_LONG, UNSIGNED, Integer, common, promoted
from semantics.runtime.outcomes import Undefined

COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
COMPARISONS |= {"==": operator.eq, "!=": operator.ne}
RING = {"+": operator.add, "-": operator.sub, "*": operator.mul}
RING |= {"&": operator.and_, "|": operator.or_, "^": operator.xor}
SHIFTS = ("<<", ">>")
ESCAPES = dict(zip(b"abfnrtv", b"\a\b\f\n\r\t\v", strict=True))
ONE_CHARACTER = re.compile(rb"\\([0-7]{1,3})|\\x([0-9a-fA-F]+)|\\(.)|(.)", re.DOTALL)


def integer_constant(text: str) -> tuple[Integer, int] | None:
    """Return a constant's value and the first of its possible types that holds it (6.4.4.1)."""
    digits = text.rstrip("uUlL")
    suffix = text[len(digits) :].lower()
    base = 16 if "x" in digits.lower() else 8 if digits.startswith("0") else 10
    number = int(digits, base)
    for signed in (INT, LONG, LONG_LONG)[suffix.count("l") :]:
        if "u" not in suffix and 0 <= number <= signed.most:
            return signed, number
        if ("u" in suffix or base != 10) and 0 <= number <= UNSIGNED[signed.rank].most:
            return UNSIGNED[signed.rank], number
    return None


def characters(quoted: Iterable[str]) -> bytes | None:
    """Return the bytes that some quoted texts spell, or None if an escape is too large for one."""
    codes = [
        int(octal, 8) if octal else int(hexadecimal, 16) if hexadecimal else _code(escaped, plain)
        for text in quoted
        for octal, hexadecimal, escaped, plain in ONE_CHARACTER.findall(text[1:-1].encode())
    ]
    return bytes(codes) if max(codes, default=0) < 256 else None


def _code(escaped: bytes, plain: bytes) -> int:
    return ESCAPES.get(escaped[0], escaped[0]) if escaped else plain[0]


def wrapped(number: int, t: Integer) -> int:
    """Convert to an integer type (6.3.1.3). As in gcc, a signed type wraps round too."""
    if t.least <= number <= t.most:
        return number
    return 1 if t == BOOL else (number - t.least) % (t.most - t.least + 1) + t.least


def exact(number: int, t: Integer) -> int:
    """Return the result of an operator. Only an unsigned one may wrap round (6.5, 6.2.5)."""
    if t.least and not t.least <= number <= t.most:
        raise Undefined(f"signed overflow: {number} does not fit in {t}")
    return wrapped(number, t)


def result_type(op: str, s: Integer, t: Integer) -> Integer:
    return INT if op in COMPARISONS else promoted(s) if op in SHIFTS else common(s, t)


def binary(op: str, s: Integer, m: int, t: Integer, n: int) -> int:
    if op in SHIFTS:
        return _shifted(op, promoted(s), m, n)
    both = common(s, t)
    m, n = wrapped(m, both), wrapped(n, both)
    if op in COMPARISONS:
        return int(COMPARISONS[op](m, n))
    if op in RING:
        return exact(RING[op](m, n), both)
    if n == 0:
        raise Undefined("division by zero")
    quotient = exact(abs(m) // abs(n) * (1 if (m < 0) == (n < 0) else -1), both)
    return quotient if op == "/" else m - quotient * n


def _shifted(op: str, t: Integer, number: int, count: int) -> int:
    if not 0 <= count < 8 * t.size:
        raise Undefined(f"a shift of {t} by {count} bits")
    if op == "<<" and number < 0:
        raise Undefined("a left shift of a negative number")
    return exact(number << count, t) if op == "<<" else number >> count


def unary(op: str, t: Integer, n: int) -> int:
    return int(n == 0) if op == "!" else exact({"+": n, "-": -n, "~": ~n}[op], promoted(t))


def if_defined(operation: Callable[..., int], *operands: object) -> int | None:
    """Return the result of an operation in a constant expression, or None if it has none."""
    try:
        return operation(*operands)
    except Undefined:
        return None
