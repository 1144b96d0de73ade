"""What oneaddr's rules compute with: 32-bit integers, and the environment that an input gives."""

from __future__ import annotations

import re
import string

from semantics.rules.arithmetic import quotient
from semantics.runtime.numerals import integer

__all__ = ["LARGEST", "LETTERS", "environment", "quotient", "wrapped"]

SMALLEST, LARGEST = -(2**31), 2**31 - 1
LETTERS = string.ascii_letters
PAIR = re.compile(r"([A-Za-z])\s*=\s*([-+]?[0-9]+)", re.ASCII)


def wrapped(z: int) -> int:
    """The 32-bit integer that is congruent to z."""
    return (z - SMALLEST) % 2**32 + SMALLEST


def environment(text: str) -> dict[str, int]:
    """The values that an input gives to variables. `OneaddrInputs` has checked the input."""
    return {name: integer(digits) for name, digits in PAIR.findall(text)}
