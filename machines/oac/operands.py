"""The three kinds of operand: a register, a variable and a number."""

from __future__ import annotations

import re
import string

from machines.core.instruction import Operand
from machines.oac.words import word
from semantics.runtime.numerals import integer, numeral

LETTERS = frozenset(string.ascii_letters)


def _register(text: str) -> int:
    if not re.fullmatch(r"[Rr][0-9]+", text):
        raise ValueError(text)
    return integer(text[1:])


REGISTER = Operand(
    "a register", lambda r: type(r) is int and r >= 0, _register, lambda r: f"R{numeral(r)}"
)
VARIABLE = Operand("a variable", lambda v: type(v) is str and v in LETTERS, str, str)
NUMBER = Operand("a 32-bit number", lambda n: type(n) is int and word(n) == n)
