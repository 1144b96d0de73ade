"""A word is 64 untagged bits. Here it is kept as the signed integer that they spell."""

from __future__ import annotations

import struct
from decimal import Decimal

BITS = 64
MASK: int = 2**64 - 1
SMALL = 2**30 - 1  # Python is quickest with integers up to this
LEAST, GREATEST = -(2**63), 2**63 - 1

_SIGNED, _DOUBLE = struct.Struct("<q"), struct.Struct("<d")


def word(z: int) -> int:
    """The low 64 bits of an integer."""
    return z if abs(z) < SMALL else ((z - LEAST) & MASK) + LEAST


def unsigned(w: int) -> int:
    return w & MASK


def real(w: int) -> float:
    """The double that has a word's bits."""
    x: float = _DOUBLE.unpack(_SIGNED.pack(w))[0]
    return x


def bits(x: float) -> int:
    """The word that has a double's bits."""
    w: int = _SIGNED.unpack(_DOUBLE.pack(x))[0]
    return w


def clamped(digits: str) -> int:
    """The word nearest to a decimal integer. Decimal, unlike int, takes any number of digits."""
    return int(min(max(Decimal(digits), Decimal(LEAST)), Decimal(GREATEST)))
