"""Integers to and from decimal text, at any length.

`str` and `int` refuse more than 4,300 digits, and lifting that limit would change it for the whole
process. Converting the number in pieces avoids both problems.
"""

from __future__ import annotations

import re

from semantics.runtime.limits import LARGEST_NUMBER_DIGITS

INTEGER = re.compile(r"[-+]?[0-9]+")
SHORT = 600  # digits; fewer than the lowest conversion limit that Python can be set to


def numeral(z: int) -> str:
    """The decimal text of an integer."""
    if z.bit_length() < 3 * SHORT:
        return str(z)
    if z < 0:
        return "-" + numeral(-z)
    digits = z.bit_length() * 3 // 20
    high, low = divmod(z, 10**digits)
    return numeral(high) + numeral(low).zfill(digits)


def integer(text: str) -> int:
    """Parse a decimal integer. On bad text, raise ValueError with a message for the user."""
    if not INTEGER.fullmatch(text):
        raise ValueError(f"'{text[:40]}' is not an integer")
    if len(text) > LARGEST_NUMBER_DIGITS:
        raise ValueError(f"a number may have at most {LARGEST_NUMBER_DIGITS:,} digits")
    magnitude = _magnitude(text.lstrip("+-"))
    return -magnitude if text.startswith("-") else magnitude


def _magnitude(digits: str) -> int:
    if len(digits) < SHORT:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _magnitude(digits[:-half]) * scale + _magnitude(digits[-half:])
