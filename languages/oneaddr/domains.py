"""What oneaddr's rules compute with: 32-bit integers, and the environment that an input gives."""

from __future__ import annotations

import re
import string

from semantics.rules.arithmetic import quotient
from semantics.runtime.numerals import integer
from semantics.text.diagnostics import error
from semantics.text.source import Source, Span

__all__ = ["LARGEST", "LETTERS", "environment", "quotient", "wrapped"]

SMALLEST, LARGEST = -(2**31), 2**31 - 1
LETTERS = string.ascii_letters

# A pair that ends at a separator, or else the stray word that stands in its place.
PAIR = re.compile(r"([A-Za-z])\s*=\s*([-+]?[0-9]+)(?![^\s,])|[^\s,]+", re.ASCII)
INPUT_HINT = "an input reads like this: a = 3, x = -12"


def wrapped(z: int) -> int:
    """The 32-bit integer that is congruent to z."""
    return (z - SMALLEST) % 2**32 + SMALLEST


def environment(text: str) -> dict[str, int]:
    """The values that an input gives to variables. Raises Rejected if the input is bad."""
    source, env = Source("input", text), dict[str, int]()
    for pair in PAIR.finditer(source.text):
        (name, digits), span = pair.groups(), Span(source, *pair.span())
        if name is None:
            raise error("expected a letter, '=' and a number", span, INPUT_HINT)
        if name in env:
            raise error(f"the input gives {name} twice", span)
        try:
            env[name] = integer(digits)
        except ValueError as problem:
            raise error(str(problem), span) from None
        if not SMALLEST <= env[name] <= LARGEST:
            raise error(f"the value of {name} does not fit in 32 bits", span)
    return env
